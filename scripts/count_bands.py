"""Count the quasars' rows by band, name the band to measure, and list the ids without curves."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.io.chunks import read_chunks
from qsosift.io.files import write_json
from qsosift.io.storage import read_parquet
from qsosift.population.timescale.sample_selection import ids_without_curves, rows_by_band


def main(job: Job) -> None:
    catalog = read_parquet(job.input.catalog)
    rows = rows_by_band(read_chunks(job.input.bands), catalog)
    chosen = job.params.band
    if chosen and chosen not in rows:  # The user may spell it as the files do.
        chosen = next((raw.band for raw in read_chunks(job.input.curves) if raw.band), None)
    main_band = chosen if chosen in rows else None
    absent = sorted(ids_without_curves(read_chunks(job.input.bands), catalog))
    counts = dict(sorted(rows.items()))
    write_json(job.output[0], {"main": main_band, "rows": counts, "without_curves": absent})


if __name__ == "__main__":
    run(main)
