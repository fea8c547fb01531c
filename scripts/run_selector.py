"""Cross-validate the classifier on a survey, and score its objects and its swap mocks."""

import pandas as pd

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.selection.our_classifier import survey_predictions
from qsosift.io.storage import read_parquet, write_parquet


def main(job: Job) -> None:
    objects = read_parquet(job.input.samples, ["id", "class", "fold", "in_sample"])
    training, held_out = (
        pd.concat(map(read_parquet, files)) for files in (job.input.training, job.input.held_out)
    )
    tables = survey_predictions(
        training, held_out, objects, job.settings.selector, job.settings.seed
    )
    paths = job.output.all_bands, job.output.main_band, job.output.swaps
    for path, table in zip(paths, tables, strict=True):
        table.insert(table.columns.get_loc("trained_on") + 1, "data", job.params.data)
        write_parquet(path, table)


if __name__ == "__main__":
    run(main)
