"""Measure the fast variance of one chunk's quasars and controls, and of their mocks."""

import pandas as pd

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.workflow.branch_plans import DATA, MOCKS, make_plans
from qsosift.io.chunks import read_chunk
from qsosift.io.files import read_json
from qsosift.io.storage import read_parquet, write_parquet
from qsosift.population.timescale.null_mocks import null_curves
from qsosift.population.timescale.object_measurements import measure_objects


def main(job: Job) -> None:
    config, curves = job.config, read_chunk(job.input.curves)
    plans = make_plans(read_parquet(job.input.catalog), read_json(job.input.bands), config)
    streams = {DATA: job.progress(curves), MOCKS: null_curves(curves, plans[MOCKS], config)}
    measured = {name: measure_objects(streams[name], plan, config) for name, plan in plans.items()}
    for k, path in enumerate((job.output.objects, job.output.scales)):
        parts = [tables[k].assign(source=name) for name, tables in measured.items()]
        write_parquet(path, pd.concat(parts, ignore_index=True))


if __name__ == "__main__":
    run(main)
