"""Compare each quasar of one chunk with mocks of CAR(1) plus noise."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.secondary_diagnostic.object_measurements import (
    SAMPLE_COLUMNS,
    choose_quasars,
    measure_quasars,
)
from qsosift.io.chunks import read_chunk
from qsosift.io.storage import read_parquet, write_parquet


def main(job: Job) -> None:
    samples, settings = read_parquet(job.input.samples, SAMPLE_COLUMNS), job.settings
    chosen = choose_quasars(samples, settings.noise.diagnostic_limit, settings.seed)
    curves = job.progress(read_chunk(job.input.curves))
    excesses, wavelets = measure_quasars(curves, chosen, settings, is_crts=job.params.is_crts)
    write_parquet(job.output.excesses, excesses)
    write_parquet(job.output.wavelets, wavelets)


if __name__ == "__main__":
    run(main)
