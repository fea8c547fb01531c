"""Measure the sky model's features of one chunk's objects, and of the variants made of them."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.selection.sky_ranking import survey_lessons
from qsosift.io.chunks import read_chunk
from qsosift.io.storage import read_parquet, write_parquet


def main(job: Job) -> None:
    objects = read_parquet(job.input.samples, ["id", "class", "subclass"])
    curves = job.progress(read_chunk(job.input.curves))
    write_parquet(
        job.output[0], survey_lessons(curves, objects, job.params.variants, job.settings.seed)
    )


if __name__ == "__main__":
    run(main)
