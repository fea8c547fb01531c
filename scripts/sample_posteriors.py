"""Run emcee on the chosen objects of one chunk."""

from qsosift.curves.batch import read_chunk
from qsosift.files import read_json
from qsosift.measure.chains import sample_curves
from qsosift.storage import write_parquet
from qsosift.workflow.job import Job, run


def main(job: Job) -> None:
    chosen, settings = set(read_json(job.input.ids)), job.settings
    curves = [curve for curve in read_chunk(job.input.cleaned) if curve.id in chosen]
    table = sample_curves(job.progress(curves), settings.fit, settings.mcmc, settings.seed)
    write_parquet(job.output[0], table)


if __name__ == "__main__":
    run(main)
