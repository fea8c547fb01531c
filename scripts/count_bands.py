"""Count the quasars' rows in each band, and name the band that the rest of the run measures."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.io.chunks import read_chunks
from qsosift.io.files import write_json
from qsosift.io.storage import read_parquet
from qsosift.population.timescale.sample_selection import rows_by_band


def main(job: Job) -> None:
    rows = rows_by_band(read_chunks(job.input.bands), read_parquet(job.input.catalog))
    chosen = job.params.band
    if chosen and chosen not in rows:  # The user may spell it as the files do.
        chosen = next((raw.band for raw in read_chunks(job.input.curves) if raw.band), None)
    main_band = chosen if chosen in rows else None
    write_json(job.output[0], {"main": main_band, "rows": dict(sorted(rows.items()))})


if __name__ == "__main__":
    run(main)
