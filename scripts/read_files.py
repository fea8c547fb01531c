"""Read a user's light curves into chunks, with their catalogue."""

import pandas as pd

from qsosift.curves.batch import write_chunks
from qsosift.files import write_json
from qsosift.readers.catalog import match_catalog, read_catalog
from qsosift.readers.catalog_columns import complete_catalog
from qsosift.readers.lightcurves import read_curves
from qsosift.resources import resolve
from qsosift.storage import write_parquet
from qsosift.workflow.job import Job, run
from qsosift.workflow.origins import file_origins


def main(job: Job) -> None:
    survey = job.survey
    curves = read_curves(survey.lightcurves, survey.read)
    catalog = complete_catalog(pd.DataFrame())
    if survey.catalog:
        catalog = read_catalog(resolve(survey.catalog), survey.read)
        curves = match_catalog(curves, catalog)
    write_parquet(job.output.catalog, catalog)
    write_chunks(job.output.curves, curves, job.settings.chunk_size)
    write_json(job.output.origins, file_origins(job.input))


if __name__ == "__main__":
    run(main)
