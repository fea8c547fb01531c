"""Retrieve a survey from its archives into chunks, with its catalogue."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.resources import resolve
from qsosift.graham2014.workflow.band_store import share_chunks, side_by_side
from qsosift.io.archives.local import archive_of, band_of
from qsosift.io.archives.retrieval import retrieve_survey
from qsosift.io.catalog import read_catalog
from qsosift.io.chunks import write_chunks
from qsosift.io.files import write_json
from qsosift.io.origins import file_origins
from qsosift.io.storage import write_parquet


def main(job: Job) -> None:
    survey, settings = job.survey, job.settings
    own_catalog = [resolve(survey.catalog)] if survey.catalog else []
    targets = read_catalog(own_catalog[0]) if own_catalog else None
    name = job.wildcards.survey
    retrieved = retrieve_survey(name, survey, settings.archives, settings.seed, targets)
    write_parquet(job.output.catalog, retrieved.catalog)
    write_chunks(job.output.curves, retrieved.curves, settings.chunk_size)
    if archive_of(name, survey) == "stripe82":  # Its files hold every band, so no query is added.
        band = band_of(name, survey)
        second = survey.model_copy(update={"band": "r" if band == "g" else "g"})
        other = retrieve_survey(name, second, settings.archives, settings.seed, targets)
        both = side_by_side({band: retrieved.curves, second.band: other.curves})
        write_chunks(job.output.bands, both, settings.chunk_size)
    else:
        share_chunks(job.output.curves, job.output.bands)
    write_json(job.output.origins, [*file_origins(own_catalog), *retrieved.origins])


if __name__ == "__main__":
    run(main)
