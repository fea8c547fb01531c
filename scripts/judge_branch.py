"""Decide whether one survey's falling branch is in its quasars or in its noise."""

import pandas as pd

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.workflow.branch_plans import DATA, MOCKS, make_plans
from qsosift.io.files import read_json, write_json
from qsosift.io.storage import read_parquet
from qsosift.population.timescale.analysis import analyse_measurements


def main(job: Job) -> None:
    config, catalog = job.config, read_parquet(job.input.catalog)
    plans = make_plans(catalog, read_json(job.input.bands), config)
    objects, scales = (
        pd.concat(map(read_parquet, paths), ignore_index=True)
        for paths in (job.input.objects, job.input.scales)
    )
    data, mocks = (
        analyse_measurements(
            objects[objects["source"] == name],
            scales[scales["source"] == name],
            listed,
            plans[name],
            config,
        )
        for name, listed in ((DATA, catalog), (MOCKS, catalog.assign(subclass="")))
    )
    null = {key: mocks.get(key) for key in ("verdict", "sample", "unexplained")}
    write_json(job.output[0], data | {"null": null})


if __name__ == "__main__":
    run(main)
