"""One run of `targets`: the list, its summary and its page."""

import logging
from typing import Any, TextIO

import pandas as pd

from qsosift.classifier.id_matching import Neighbours
from qsosift.classifier.prediction import NO_MODEL, Choices, Classification, final_summary
from qsosift.classifier.targets.cuts import Cuts
from qsosift.classifier.targets.ranking import ranked
from qsosift.errors import InputError, warn
from qsosift.io.files import PathLike, write_text
from qsosift.io.notices import counted, examples
from qsosift.io.output import write_table

MOST_ON_A_PAGE = 200
logger = logging.getLogger(__name__)


def deliver_targets(
    run: Classification,
    choices: Choices,
    cuts: Cuts,
    output: PathLike | TextIO | None,
    report: PathLike | None,
) -> pd.DataFrame | None:
    """The list, or None once it is written to `output`. It is written before the page."""
    cuts.check_purity(run.classifier)
    sources = pd.concat(rows[rows["id"] == rows["source_id"]] for rows in run.tables)
    if not choices.by_field:
        _warn_of_unjoined(sources, choices.match_radius)
    summary = final_summary(run, choices)
    table = ranked(cuts.applied(sources, run.classifier))
    totals = _totals(table)
    table.attrs["summary"] = summary | {"targets": totals}
    headline = _headline(totals, len(sources))
    logger.info("%s", headline)
    if unplaced := table.loc[table["coordinates"] == "", "source_id"].tolist():
        warn(
            f"{counted(len(unplaced), 'target')} without a position: {examples(unplaced)}; "
            "give ra and dec with the light curves or in --catalog"
        )
    if output is not None:
        write_table([table], output)
    if report is not None:
        try:
            write_text(report, _page(run, table, headline, summary["prior"]))
        except InputError as error:
            if output is not None:
                raise InputError(f"{error}; the table is complete") from None
            warn(str(error))
    return table if output is None else None


def _totals(table: pd.DataFrame) -> dict[str, Any]:
    """A source without a `p_qso` keeps its row, but is no target."""
    count, purities = int(table["p_qso"].count()), table["expected_purity"].dropna()
    return {
        "count": count,
        "unclassified": len(table) - count,
        "expected_purity": float(purities.iloc[-1]) if len(purities) else None,
    }


def _headline(totals: dict[str, Any], sources: int) -> str:
    text = f"{counted(totals['count'], 'target')} of {counted(sources, 'source')}"
    if (purity := totals["expected_purity"]) is not None:
        text += f", with an expected purity of {purity:.0%}"
    elif totals["count"]:
        text += ", of unknown purity"
    if totals["unclassified"]:
        text += f"; the list ends with {totals['unclassified']:,} that could not be classified"
    return text


def _warn_of_unjoined(sources: pd.DataFrame, radius: float) -> None:
    ra, dec = sources[["ra", "dec"]].to_numpy(float).T
    groups = pd.Series(Neighbours(ra, dec, radius).groups())
    if names := sources.loc[groups.duplicated(keep=False).to_numpy(), "source_id"].tolist():
        warn(
            f"{counted(len(names), 'id')} within {radius:g} arcsec of another: {examples(names)}. "
            "This model takes each id alone, so a source can be listed several times, and its "
            "evidence and known_as count only for the id that has them"
        )


def _page(run: Classification, table: pd.DataFrame, headline: str, prior: float) -> str:
    from qsosift.classifier.targets.page import targets_page

    shown = table.head(MOST_ON_A_PAGE)
    if len(shown) < len(table):
        headline += f"; this page shows the first {len(shown)}"
    curves = {bands[0].id: bands for bands in run.curves_of(frozenset(shown["source_id"]))}
    lines, cautions = (run.totals.lines, run.totals.cautions) if run.totals else ([], [NO_MODEL])
    return targets_page(shown, curves, prior, headline, lines, cautions)
