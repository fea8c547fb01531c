"""Table 6 and the other lists of single objects."""

import pandas as pd

from qsosift.classifier.catalog_evidence.evidence import Evidence
from qsosift.classifier.decisions import AMBIGUOUS, NOT_QSO, QSO, THRESHOLD, UNKNOWN
from qsosift.classifier.targets.coordinates import coordinates, sexagesimal
from qsosift.classifier.targets.ranking import ranked
from qsosift.graham2014.report.results import Results, Survey
from qsosift.graham2014.selection.candidates import (
    follow_up_list,
    qc_name,
    rank_candidates,
)
from qsosift.graham2014.selection.cross_validation import is_unlabelled

_SYMBOLS = {QSO: "Q", NOT_QSO: "-", AMBIGUOUS: "?", UNKNOWN: ""}
_METHODS = ["sf", "car1", "bb11", "swv"]
_PROPERTIES = ["median_mag", "n_obs", "w1_w2"]
_ADDED = ["coordinates", "log_odds_wise", "p_combined"]


def follow_up(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> pd.DataFrame:
        chosen = follow_up_list(
            survey.objects, results.settings.follow_up.size, results.settings.seed
        )
        positions = list(zip(chosen["ra"], chosen["dec"], strict=True))
        names = pd.DataFrame(
            [(qc_name(*position), *sexagesimal(*position)) for position in positions],
            columns=["name", "ra", "dec"],
            index=chosen.index,
        )
        verdicts = chosen[[*_METHODS, "ensemble"]].map(_SYMBOLS.get)
        properties = chosen[["id", "median_mag", "w1_w2", "w2"]]
        table = pd.concat([names, properties, verdicts, chosen[["p_qso", "redshift"]]], axis=1)
        return table.assign(coordinates=coordinates(chosen))

    return results.table(rows, "the ensemble selects no unlabelled object that has a position")


def targets(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> pd.DataFrame:
        sources = _with_colours(survey)[is_unlabelled(survey.objects)]
        chosen = sources[sources["p_qso"] > THRESHOLD].dropna(subset=["ra", "dec"])
        best = ranked(chosen).head(results.settings.follow_up.size)
        return best.drop(columns=["known_as", "log_odds_astrometry"])

    return results.table(rows, "our classifier selects no unlabelled object that has a position")


def candidates(results: Results) -> pd.DataFrame:
    columns = ["rank", "id", "p_qso", "ra", "dec", *_PROPERTIES, *_METHODS]
    return results.table(
        lambda survey: rank_candidates(_with_sky(survey))[[*columns, "sky_rank", "p_sky", *_ADDED]],
        "the ensemble selects no unlabelled object",
    )


def sky_candidates(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> pd.DataFrame:
        objects = _with_sky(survey).rename(columns={"p_qso": "p_ensemble"})
        chosen = objects[objects["sky_rank"].notna() & (objects["p_sky"] > THRESHOLD)]
        columns = ["sky_rank", "id", "p_sky", "ra", "dec", *_PROPERTIES, "p_ensemble", *_ADDED]
        return chosen.sort_values("sky_rank")[columns]

    return results.table(rows, "our classifier selects no unlabelled object")


def misclassified(results: Results) -> pd.DataFrame:
    """A survey without a miss is no lack of input, so this table may be empty."""
    results.having(
        lambda s: s.sample("qso")["p_qso"].count(), "no ensemble could be trained and tested"
    )
    columns = ["id", "subclass", "p_qso", *_PROPERTIES, "redshift", *_METHODS]
    table = results.table(lambda survey: survey.sample("qso")[columns], "there are no quasars")
    return table[table["p_qso"] <= THRESHOLD]


def _with_sky(survey: Survey) -> pd.DataFrame:
    """The objects with our classifier's `p_sky`, and the unlabelled with their `sky_rank`."""
    combined = _with_colours(survey)
    objects = survey.objects.assign(
        p_sky=combined["p_variability"],
        coordinates=coordinates(combined),
        log_odds_wise=combined["log_odds_wise"],
        p_combined=combined["p_qso"],
    )
    unlabelled = objects[is_unlabelled(objects)].sort_values("id")
    return objects.assign(
        sky_rank=unlabelled["p_sky"].rank(method="first", ascending=False).astype("Int64")
    )


def _with_colours(survey: Survey) -> pd.DataFrame:
    """Our classifier's rows, out of fold, with the evidence of any WISE colours."""
    objects = survey.objects
    rows = objects[["id", "ra", "dec", "median_mag"]].assign(
        source_id=objects["id"], p_qso=survey["sky"]["p_qso"]
    )
    return Evidence.of(objects[["id", "w1", "w2", "w3", "w3_limit"]]).added_to_ids(rows)
