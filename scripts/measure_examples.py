"""Measure the selector's features of one chunk's objects, and of the mocks that they host."""

import pandas as pd

from qsosift.graham2014.workflow.job import Job, run
from qsosift.classifier.examples import deal_pairs, real_examples, swap_examples, training_examples
from qsosift.classifier.folds import labelled
from qsosift.classifier.recipe import Recipe
from qsosift.io.chunks import read_chunk
from qsosift.io.storage import read_parquet, write_parquet
from qsosift.measure.objects import OK


def main(job: Job) -> None:
    objects = read_parquet(job.input.samples, ["id", "status", "class", "in_sample"])
    curves, seed = read_chunk(job.input.curves), job.settings.seed
    recipe = Recipe(features="combined", cleaning=job.settings.cleaning)
    pairs = deal_pairs(objects[objects["status"] == OK], job.params.mock_pairs, seed)
    classes = labelled(objects).set_index("id")["class"].to_dict()
    parts = [
        real_examples(job.progress(curves), recipe),
        training_examples(curves, pairs, recipe, seed),
        swap_examples(curves, classes, job.settings.mocks, recipe, seed),
    ]
    write_parquet(job.output[0], pd.concat(parts))


if __name__ == "__main__":
    run(main)
