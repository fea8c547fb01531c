"""Simulate a survey into chunks, with its catalogue."""

import pandas as pd

from qsosift.graham2014.workflow.job import Job, run
from qsosift.curves.raw import chunked
from qsosift.graham2014.workflow.band_store import share_chunks
from qsosift.io.catalog_columns import complete_catalog
from qsosift.io.chunks import chunk_path, write_chunk
from qsosift.io.files import write_json
from qsosift.io.storage import write_parquet
from qsosift.simulate.mock_survey import simulate_survey


def main(job: Job) -> None:
    objects = simulate_survey(job.wildcards.survey, job.survey, job.settings.seed)
    parts = []
    for number, chunk in enumerate(chunked(objects, job.settings.chunk_size)):
        write_chunk(chunk_path(job.output.curves, number), [curve for _, curve in chunk])
        parts.append(complete_catalog(pd.DataFrame([row for row, _ in chunk])))
    share_chunks(job.output.curves, job.output.bands)
    write_parquet(job.output.catalog, pd.concat(parts))
    write_json(job.output.origins, [{"simulated": True, "seed": job.settings.seed}])


if __name__ == "__main__":
    run(main)
