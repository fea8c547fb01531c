import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from qsosift.graham2014.tables.typesetting import escape_latex, to_csv, to_latex

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
AWKWARD = pd.DataFrame(
    {
        "the_id": [r"a_b & 100% #1 {x} $y$ ~^ \relax", "[1] <b> | *", "Kozłowski é γ 星", "=1+1"],
        "value": [0.12345, np.nan, 1e6, -2],
    }
)


def test_special_characters_are_escaped():
    assert escape_latex(r"a_b & 5% \é") == r"a\_b \& 5\% \textbackslash{}\'{e}"


def test_csv_does_not_hand_a_spreadsheet_a_formula():
    assert to_csv(AWKWARD).splitlines()[-1] == "'=1+1,-2"


@needs_latex
@pytest.mark.parametrize("main", ["table.tex", "paper.tex"])
def test_a_table_compiles_alone_and_inside_a_document(tmp_path, main):
    (tmp_path / "table.tex").write_text(to_latex(AWKWARD, "68% of a_b", "t"), encoding="ascii")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{table}\typeout{carried on}\end{document}"
    )
    log = subprocess.check_output(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", main], cwd=tmp_path, text=True
    )
    assert "Output written" in log
    assert ("carried on" in log) == (main == "paper.tex")


def test_a_long_table_says_that_it_is_cut():
    assert "The first 50 of 70 rows" in to_latex(pd.DataFrame({"n": range(70)}), "Numbers.", "t")
