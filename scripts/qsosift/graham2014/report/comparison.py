"""comparison.csv: each published number, with the function that measures ours."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pandas as pd

from qsosift.classifier.confusion import Confusion
from qsosift.graham2014.report import counterparts as ours
from qsosift.graham2014.report.quantities import (
    Claim,
    Measured,
    NotTestableError,
    rounding_error,
    timescale_error,
)
from qsosift.graham2014.report.results import Results
from qsosift.graham2014.selection.law_fitting import law_terms
from qsosift.graham2014.selection.scores import SCORES, binomial_error, scaled_score

# The quantity, the paper's value and its error, then a function of the results and its arguments.
Entry = tuple[str, float, float, Callable[..., Measured], tuple[Any, ...]]
_CELLS = ("tp", "fn", "fp", "tn")


def compare(paper: Mapping[str, Any], results: Results) -> pd.DataFrame:
    rows = []
    for quantity, value, error, measure, arguments in (*_tables(paper), *_text(paper)):
        try:
            measured = measure(results, *arguments)
        except NotTestableError as lack:
            measured = Measured(note=str(lack))
        verdict = Claim(quantity, value, error, measured).verdict
        rows.append((quantity, value, measured.value, measured.error, verdict, measured.note))
    return pd.DataFrame(rows, columns=["quantity", "paper", "ours", "ours_err", "verdict", "note"])


def _printed(
    quantity: str, text: str, measure: Callable[..., Measured], *arguments: Any, error: float = 0
) -> Entry:
    return quantity, float(text), math.hypot(rounding_error(text), error), measure, arguments


def _tables(paper: Mapping[str, Any]) -> Iterator[Entry]:
    for table, surveys in paper["matrices"].items():
        for survey, methods in surveys.items():
            for method, entry in methods.items():
                yield from _matrix(table, survey, method, entry)

    total = paper["table3"]["quasars"]
    for cut, methods in paper["table3"]["cuts"].items():
        for method, shares in methods.items():
            for part, share in zip(
                ("colour_only", "both", "variability_only"), shares, strict=True
            ):
                error = 100 * binomial_error(share * total / 100, total)
                yield _printed(
                    f"table3.{cut}.{method}.{part}",
                    share,
                    ours.overlap_share,
                    cut,
                    method,
                    part,
                    error=error,
                )

    table6 = paper["table6"]
    for method, count in table6["selected"].items():
        yield _printed(
            f"table6.{method}.selected", count, ours.observed_selected, method, table6["observed"]
        )
    yield _printed("table6.confirmed", table6["confirmed"], ours.needs_spectroscopy)


def _matrix(table: str, survey: str, method: str, entry: Mapping[str, Any]) -> Iterator[Entry]:
    counts = entry.get("counts")
    sizes = (sum(counts[:2]), sum(counts[2:])) if counts else tuple(entry["sizes"])
    values = dict(zip(_CELLS, counts or (), strict=False)) | {
        key: entry[key] for key in SCORES if key in entry
    }
    for score, value in values.items():
        error = (
            scaled_score(Confusion(*counts), sizes, score)[1]
            if counts
            else binomial_error(float(value) * sizes[0], sizes[0])
        )
        name = f"{table}.{survey}.{method}.{score}"
        yield _printed(
            name, value, ours.matrix_score, table, survey, method, sizes, score, error=error
        )


def _text(paper: Mapping[str, Any]) -> Iterator[Entry]:
    for label, law in paper["laws"].items():
        for term, value in law_terms(law).items():
            yield _printed(f"law.{label}.{term}", str(value), ours.law_term, label, term)
    for survey, values in paper["butler_bloom"].items():
        for k, value in enumerate(values):
            yield _printed(
                f"bb11.{survey}.a{k + 1}", value, ours.butler_bloom_coefficient, survey, k
            )

    for survey, scales in paper["timescales"]["surveys"].items():
        for name, days in scales.items():
            arguments = survey, *name.split(".")
            yield _printed(
                f"timescale.{survey}.{name}",
                days,
                ours.timescale,
                *arguments,
                error=timescale_error(days, paper),
            )
    for term, value in paper["luminosity_relation"].items():
        yield _printed(f"luminosity_relation.{term}", value, ours.luminosity_term, term)

    for survey, medians in paper["medians"].items():
        for name, value in medians.items():
            yield _printed(f"median.{survey}.{name}", value, ours.sample_median, survey, name)
    for name, classes in paper["fractions"].items():
        for label, (value, total) in classes.items():
            error = binomial_error(float(value) * total, total)
            yield _printed(
                f"fraction.{name}.{label}", value, ours.fraction, name, label, error=error
            )
    leading = paper["leading_features"]
    yield "ranking.leading_features", len(leading), 0.0, ours.leading_features, (leading,)
    for survey, sizes in paper["sample_sizes"].items():
        for label, size in sizes.items():
            yield _printed(f"sample_size.{survey}.{label}", size, ours.sample_size, survey, label)
