"""Measure the wavelet variance of CAR(1) mocks of one chunk's quasars."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.timescales.car1_mocks import mock_wavelet_table
from qsosift.io.chunks import read_chunk
from qsosift.io.storage import read_parquet, write_parquet


def main(job: Job) -> None:
    catalog, settings = read_parquet(job.input.catalog, ["id", "class", "redshift"]), job.settings
    known = catalog[catalog["class"] == "qso"].set_index("id")["redshift"]
    redshifts = known.where(known > 0, settings.mocks.assumed_redshift).to_dict()
    curves = job.progress(read_chunk(job.input.curves))
    write_parquet(
        job.output[0],
        mock_wavelet_table(curves, redshifts, settings.mocks, settings.cleaning, settings.seed),
    )


if __name__ == "__main__":
    run(main)
