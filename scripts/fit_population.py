"""Fit one survey's CAR(1) law and power spectrum."""

from functools import partial

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.timescales.survey_population import fit_survey
from qsosift.io.chunks import read_chunks
from qsosift.io.files import read_json, write_json
from qsosift.io.storage import read_parquet


def main(job: Job) -> None:
    objects, band = read_parquet(job.input.samples), read_json(job.input.bands)["main"]
    result = fit_survey(partial(read_chunks, job.input.curves), objects, band, job.config)
    write_json(job.output[0], {"data": job.params.data, **result})


if __name__ == "__main__":
    run(main)
