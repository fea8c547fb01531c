"""Measure the classifier's features of one chunk's objects, and of what is made from them."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.selection.our_classifier import held_out_examples, training_examples
from qsosift.io.chunks import read_chunk
from qsosift.io.storage import read_parquet, write_parquet


def main(job: Job) -> None:
    objects = read_parquet(job.input.samples, ["id", "status", "class", "subclass", "in_sample"])
    curves, bands = read_chunk(job.input.curves), read_chunk(job.input.bands)
    settings, seed = job.settings, job.settings.seed
    training = training_examples(job.progress(bands), objects, settings.selector, seed)
    write_parquet(job.output.training, training)
    held_out = held_out_examples(curves, bands, objects, settings.mocks, seed)
    write_parquet(job.output.held_out, held_out)


if __name__ == "__main__":
    run(main)
