"""Read a user's light curves into chunks, with their catalogue."""

import pandas as pd

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.resources import resolve
from qsosift.graham2014.workflow.band_store import share_chunks, store_bands
from qsosift.io.catalog import match_catalog, read_catalog
from qsosift.io.catalog_columns import complete_catalog
from qsosift.io.chunks import write_chunks
from qsosift.io.files import write_json
from qsosift.io.lightcurves import read_curves
from qsosift.io.origins import file_origins
from qsosift.io.storage import write_parquet


def main(job: Job) -> None:
    survey = job.survey
    curves = read_curves(survey.lightcurves, survey.read)
    catalog = complete_catalog(pd.DataFrame())
    if survey.catalog:
        catalog = read_catalog(resolve(survey.catalog), survey.read)
        curves = match_catalog(curves, catalog)
    write_parquet(job.output.catalog, catalog)
    write_chunks(job.output.curves, curves, job.settings.chunk_size)
    if survey.read.band:
        options = survey.read.model_copy(update={"band": None})
        every_band = read_curves(survey.lightcurves, options, all_bands=True)
        if survey.catalog:
            every_band = match_catalog(every_band, catalog)
        store_bands(every_band, job.output.curves, job.output.bands, job.settings.chunk_size)
    else:  # Several bands would have been refused.
        share_chunks(job.output.curves, job.output.bands)
    write_json(job.output.origins, file_origins(job.input))


if __name__ == "__main__":
    run(main)
