"""Table 3: quasars found by colour, by variability, or by both."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from qsosift.graham2014.report.results import Results, Survey
from qsosift.graham2014.selection.colour_cuts import overlap
from qsosift.graham2014.selection.method_names import COLOUR_CUTS, VARIABILITY_METHODS


def colour_and_variability(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Iterator[dict[str, Any]]:
        quasars = survey.sample("qso")
        if total := quasars["w1_w2"].count():
            for cut, cut_name in COLOUR_CUTS.items():
                for method in ("sf", "car1", "swv"):
                    shares = {
                        key: 100 * n / total for key, n in overlap(quasars, cut, method).items()
                    }
                    yield {
                        "colour_cut": cut_name,
                        "method": VARIABILITY_METHODS[method],
                        "quasars": total,
                        **shares,
                    }

    return results.table(rows, "no quasar has WISE photometry")
