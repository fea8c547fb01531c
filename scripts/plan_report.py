"""Try each figure and table, and list those that the dataset lacks the inputs for."""

from pkgutil import resolve_name

import pandas as pd

from qsosift.graham2014.workflow.job import Job, run
from qsosift.errors import MissingInputsError
from qsosift.graham2014.report.items import ITEMS
from qsosift.graham2014.report.results import Results
from qsosift.graham2014.tables.typesetting import to_csv
from qsosift.io.files import write_text


def main(job: Job) -> None:
    results, missing = Results.of(job), {}
    for item in ITEMS.values():
        try:
            resolve_name(item.maker)(results)
        except MissingInputsError as reason:
            missing[item.key] = str(reason)
            for stale in item.paths:
                (results.folder / stale).unlink(missing_ok=True)
    write_text(job.output.plan, "".join(f"{key}\n" for key in ITEMS if key not in missing))
    write_text(
        job.output.missing, to_csv(pd.DataFrame(missing.items(), columns=["item", "reason"]))
    )


if __name__ == "__main__":
    run(main)
