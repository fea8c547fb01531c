"""Write timescale.json."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.report.results import Results
from qsosift.graham2014.report.timescale_summary import timescale_summary
from qsosift.io.files import write_json


def main(job: Job) -> None:
    write_json(
        job.output[0],
        {survey.name: timescale_summary(survey) for survey in Results.of(job).surveys},
    )


if __name__ == "__main__":
    run(main)
