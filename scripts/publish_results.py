"""Write provenance.json and index.html."""

from pathlib import Path

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.report.items import ITEMS
from qsosift.graham2014.report.page import render_page
from qsosift.graham2014.report.provenance import checksums, record_provenance
from qsosift.io.files import write_json, write_text


def main(job: Job) -> None:
    folder = Path(job.output.page).parent
    items = [ITEMS[key] for key in Path(job.input.plan).read_text().split()]
    outputs = [*job.input.shown, *job.input.products, *job.input.summaries]
    provenance = record_provenance(
        folder, job.params.settings, job.input.origins, outputs, items, job.params.snakemake_version
    )
    write_text(job.output.page, render_page(folder, items, provenance, job.params.surveys))
    provenance["outputs"] |= checksums(folder, [job.output.page])
    write_json(job.output.provenance, provenance)


if __name__ == "__main__":
    run(main)
