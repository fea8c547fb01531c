"""Make one chunk's rows of the feature table."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.io.chunks import read_chunk
from qsosift.io.storage import read_parquet, write_parquet
from qsosift.measure.features import join_features
from qsosift.measure.fits import with_runs_tested
from qsosift.measure.quasar_likeness import butler_bloom_table
from qsosift.measure.rest_frame import redshifts_of, with_rest_frame


def main(job: Job) -> None:
    published = job.settings.butler_bloom
    tests = butler_bloom_table(
        read_chunk(job.input.cleaned), lambda _: published.coefficients, published.reference_mag
    )
    stages = [read_parquet(job.input.summary), read_parquet(job.input.fits), tests]
    features = join_features(stages, read_parquet(job.input.wavelets), job.settings.wavelet_laws)
    raws = list(read_chunk(job.input.curves))
    features = with_runs_tested(features, raws, job.settings.cleaning, job.settings.fit)
    redshifts = redshifts_of(read_parquet(job.input.catalog, ["id", "redshift"]))
    write_parquet(job.output[0], with_rest_frame(features, redshifts))


if __name__ == "__main__":
    run(main)
