"""Draw one figure, as PNG and PDF."""

from pkgutil import resolve_name

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.report.results import Results
from qsosift.io.figure_style import save, use_style


def main(job: Job) -> None:
    results = Results.of(job)
    use_style(job.settings.plots)
    figure = resolve_name(job.params.maker)(results)
    save(figure, job.output.png, simulated=results.simulated)
    figure.set_layout_engine(None)  # The PDF keeps that stamp and layout, and is drawn only once.
    save(figure, job.output.pdf)


if __name__ == "__main__":
    run(main)
