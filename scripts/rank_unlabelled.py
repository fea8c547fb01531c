"""Give the sky model's probability for a survey's objects, out of fold."""

import pandas as pd

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.selection.sky_ranking import sky_probabilities
from qsosift.io.storage import read_parquet, write_parquet


def main(job: Job) -> None:
    objects = read_parquet(job.input.samples, ["id", "fold"])
    lessons = pd.concat(map(read_parquet, job.input.lessons))
    table = sky_probabilities(lessons, objects, job.settings.selector, job.settings.seed)
    write_parquet(job.output[0], table.assign(data=job.params.data))


if __name__ == "__main__":
    run(main)
