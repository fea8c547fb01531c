"""Sum up one survey's secondary diagnostic, which fits each quasar's errors."""

import pandas as pd

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.secondary_diagnostic.analysis import analyse_diagnostic
from qsosift.graham2014.secondary_diagnostic.object_measurements import (
    SAMPLE_COLUMNS,
    choose_quasars,
)
from qsosift.io.files import write_json
from qsosift.io.storage import read_parquet


def main(job: Job) -> None:
    samples, settings = read_parquet(job.input.samples, SAMPLE_COLUMNS), job.settings
    chosen = choose_quasars(samples, settings.noise.diagnostic_limit, settings.seed)
    excesses, wavelets = (
        pd.concat(map(read_parquet, paths), ignore_index=True)
        for paths in (job.input.excesses, job.input.wavelets)
    )
    write_json(job.output[0], analyse_diagnostic(chosen, excesses, wavelets, settings))


if __name__ == "__main__":
    run(main)
