"""Give each ensemble's probability for a survey's objects."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.selection.ensembles import run_ensembles
from qsosift.io.storage import read_parquet, write_parquet


def main(job: Job) -> None:
    objects, first_survey = read_parquet(job.input.samples), read_parquet(job.input.first_survey)
    probabilities, rankings = run_ensembles(
        objects, first_survey, job.settings.ensembles, job.settings.seed
    )
    write_parquet(job.output.probabilities, probabilities)
    write_parquet(job.output.rankings, rankings)


if __name__ == "__main__":
    run(main)
