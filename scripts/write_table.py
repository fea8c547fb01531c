"""Write one table, as CSV and LaTeX."""

from pkgutil import resolve_name

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.report.results import Results
from qsosift.graham2014.tables.typesetting import to_csv, to_latex
from qsosift.io.files import write_text


def main(job: Job) -> None:
    table = resolve_name(job.params.maker)(Results.of(job))
    write_text(job.output.csv, to_csv(table))
    write_text(job.output.tex, to_latex(table, job.params.caption, job.params.item))


if __name__ == "__main__":
    run(main)
