"""Score every combination of methods on one survey."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.selection.ensembles import score_combinations
from qsosift.io.storage import read_parquet, write_parquet


def main(job: Job) -> None:
    objects = read_parquet(job.input[0])
    write_parquet(
        job.output[0], score_combinations(objects, job.settings.ensembles, job.settings.seed)
    )


if __name__ == "__main__":
    run(main)
