"""Classify a survey with Butler & Bloom's coefficients fitted to its own quasars."""

import pandas as pd

from qsosift.graham2014.workflow.job import Job, run
from qsosift.estimators.butler_bloom import Coefficients
from qsosift.graham2014.selection.cross_validation import sample_of
from qsosift.graham2014.selection.ensemble_structure_function import fit_coefficients
from qsosift.io.chunks import read_chunk, read_chunks
from qsosift.io.files import write_json
from qsosift.io.storage import read_parquet, write_parquet
from qsosift.measure.quasar_likeness import butler_bloom_table


def main(job: Job) -> None:
    objects = read_parquet(job.input.samples, ["id", "class", "in_sample", "fold"])
    fold_of = sample_of(objects, "qso").set_index("id")["fold"].to_dict()
    fit = fit_coefficients(read_chunks(job.input.cleaned), fold_of)

    def unseen_by(name: str) -> Coefficients:
        return fit["without_fold"].get(fold_of.get(name), fit["coefficients"])

    chunks = map(read_chunk, job.input.cleaned) if fit else [[]]
    tables = (butler_bloom_table(chunk, unseen_by, job.params.reference_mag) for chunk in chunks)
    write_parquet(job.output.classes, pd.concat(table[["id", "bb11_class"]] for table in tables))
    write_json(job.output.coefficients, fit)


if __name__ == "__main__":
    run(main)
