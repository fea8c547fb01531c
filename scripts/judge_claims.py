"""Write claims.csv."""

from pathlib import Path

import yaml

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.claims.conclusions import judge_claims
from qsosift.graham2014.report.results import Results
from qsosift.graham2014.tables.typesetting import to_csv
from qsosift.io.files import write_text


def main(job: Job) -> None:
    paper = yaml.safe_load(Path(job.input.paper).read_text(encoding="utf-8"))
    write_text(job.output[0], to_csv(judge_claims(paper, Results.of(job))))


if __name__ == "__main__":
    run(main)
