"""Give the selector's probability for a survey's objects, and for its swap mocks."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.classifier.examples import REAL, SWAP, with_labels
from qsosift.classifier.recipe import Recipe
from qsosift.classifier.training import survey_predictions
from qsosift.io.storage import read_parquet, write_parquet


def main(job: Job) -> None:
    objects = read_parquet(job.input.samples, ["id", "class", "subclass", "fold", "in_sample"])
    examples = with_labels(map(read_parquet, job.input.examples), objects)
    recipe = Recipe(features="combined")
    table = survey_predictions(examples, recipe, job.settings.selector, job.settings.seed)
    table["data"] = job.params.data
    write_parquet(job.output.objects, table[examples["role"] == REAL])
    swaps = table.join(examples[["class", "subclass"]])
    write_parquet(job.output.swaps, swaps[examples["role"] == SWAP])


if __name__ == "__main__":
    run(main)
