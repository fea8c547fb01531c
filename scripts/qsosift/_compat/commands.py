"""Functions that nothing here calls any more, kept for programs of earlier releases."""

from collections.abc import Sequence

from qsosift.classifier.prediction import Choices, classify_stream
from qsosift.io.lightcurves import read_curves
from qsosift.io.output import check_output, refuse_overwriting, write_table
from qsosift.measure.parallel import Measure, measure_chunks
from qsosift.settings.config import Config
from qsosift.settings.reading import ReadOptions


def tabulate(
    measure: Measure,
    inputs: Sequence[str],
    output: str | None,
    jobs: int | None,
    reading: ReadOptions,
) -> None:
    """Use `qsosift.features` or `qsosift.swv`."""
    check_output(output)
    refuse_overwriting(inputs, output)
    write_table(measure_chunks(measure, read_curves(inputs, reading), jobs), output)


def classify_without_labels(
    inputs: Sequence[str],
    output: str | None,
    jobs: int | None,
    settings: Config,
    reading: ReadOptions,
) -> None:
    """Use `qsosift.classify`."""
    check_output(output)
    refuse_overwriting(inputs, output)
    tables = classify_stream(
        read_curves(inputs, reading), Choices(settings, mocks=True), jobs, None, {}
    )
    write_table(tables, output)
