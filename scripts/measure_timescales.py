"""Find the turning points of one survey's quasars."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.selection.cross_validation import sample_of
from qsosift.graham2014.timescales.measurement import measure_timescales
from qsosift.io.files import write_json
from qsosift.io.storage import read_parquet


def main(job: Job) -> None:
    quasars, settings = sample_of(read_parquet(job.input.samples), "qso"), job.settings
    wavelets, mocks = read_parquet(job.input.wavelets), read_parquet(job.input.mocks)
    write_json(
        job.output[0],
        measure_timescales(
            quasars, wavelets, mocks, settings.binning, settings.timescales, settings.seed
        ),
    )


if __name__ == "__main__":
    run(main)
