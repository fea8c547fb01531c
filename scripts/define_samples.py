"""Join a survey's catalogue and features, and decide who is in the samples."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.selection.samples import define_samples
from qsosift.graham2014.timescales.absolute_magnitudes import absolute_magnitudes
from qsosift.io.storage import read_parquet, write_parquet


def main(job: Job) -> None:
    objects = define_samples(
        read_parquet(job.input.catalog),
        read_parquet(job.input.features),
        job.settings.samples,
        match=job.params.survey["match_samples"],
        variable_only=job.params.survey["variable_only"],
        folds=job.settings.folds,
        seed=job.settings.seed,
    )
    objects["abs_mag"] = absolute_magnitudes(objects, job.params.spectral_index)
    write_parquet(job.output[0], objects)


if __name__ == "__main__":
    run(main)
