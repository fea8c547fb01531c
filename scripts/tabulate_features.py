"""Make one chunk's rows of the feature table."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.io.chunks import read_chunk
from qsosift.io.storage import read_parquet, write_parquet
from qsosift.measure.features import assemble_features
from qsosift.measure.rest_frame import redshifts_of


def main(job: Job) -> None:
    features = assemble_features(
        list(read_chunk(job.input.curves)),
        read_chunk(job.input.cleaned),
        job.settings,
        summary=read_parquet(job.input.summary),
        fits=read_parquet(job.input.fits),
        wavelets=read_parquet(job.input.wavelets),
        redshifts=redshifts_of(read_parquet(job.input.catalog, ["id", "redshift"])),
    )
    write_parquet(job.output[0], features)


if __name__ == "__main__":
    run(main)
