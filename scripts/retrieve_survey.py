"""Retrieve a survey from its archives into chunks, with its catalogue."""

from qsosift.archives.surveys import retrieve_survey
from qsosift.curves.batch import write_chunks
from qsosift.files import write_json
from qsosift.readers.catalog import read_catalog
from qsosift.resources import resolve
from qsosift.storage import write_parquet
from qsosift.workflow.job import Job, run
from qsosift.workflow.origins import file_origins


def main(job: Job) -> None:
    survey, settings = job.survey, job.settings
    own_catalog = [resolve(survey.catalog)] if survey.catalog else []
    targets = read_catalog(own_catalog[0]) if own_catalog else None
    retrieved = retrieve_survey(
        job.wildcards.survey, survey, settings.archives, settings.seed, targets
    )
    write_parquet(job.output.catalog, retrieved.catalog)
    write_chunks(job.output.curves, retrieved.curves, settings.chunk_size)
    write_json(job.output.origins, [*file_origins(own_catalog), *retrieved.origins])


if __name__ == "__main__":
    run(main)
