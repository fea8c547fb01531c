"""Give each single method's verdict on a survey's objects."""

from qsosift.graham2014.workflow.job import Job, run
from qsosift.graham2014.selection.methods import (
    refitted_laws,
    svm_margin,
    verdict_table,
    with_fitted_classes,
)
from qsosift.io.files import write_json
from qsosift.io.storage import read_parquet, write_parquet


def main(job: Job) -> None:
    objects, settings = read_parquet(job.input.samples), job.settings
    objects = with_fitted_classes(objects, read_parquet(job.input.butler_bloom))
    svm = svm_margin(objects, read_parquet(job.input.first_survey), settings.svm, settings.seed)
    refitted, laws = refitted_laws(
        objects, read_parquet(job.input.wavelets), settings.wavelet_laws, settings.binning
    )
    margins = {"sf_svm": svm, "swv_refitted": refitted}
    write_parquet(
        job.output.verdicts, verdict_table(objects, margins, settings.regions, settings.colours)
    )
    write_json(job.output.laws, laws)


if __name__ == "__main__":
    run(main)
