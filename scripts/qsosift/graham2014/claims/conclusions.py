"""claims.csv: each conclusion of the paper, its number there, and the function that tests it."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pandas as pd

from qsosift.classifier.confusion import Confusion
from qsosift.graham2014.claims import on_power, on_selection, on_timescales
from qsosift.graham2014.claims.outcome import NOT_TESTABLE, NOTHING, Outcome
from qsosift.graham2014.report.quantities import (
    Measured,
    NotTestableError,
    rounding_error,
    timescale_error,
)
from qsosift.graham2014.report.results import Results
from qsosift.graham2014.selection.scores import binomial_error, scaled_score

# The claim, the paper's number, a function of the results and that number, and its other arguments.
Conclusion = tuple[str, Measured, Callable[..., Outcome], tuple[Any, ...]]
_TURNS = {
    ("crts", "observed_frame.minimum"): "CRTS quasars turn at {} observed days",
    ("crts", "rest_frame.minimum"): "CRTS quasars turn at {} rest-frame days",
    ("crts", "rest_frame.maximum"): "CRTS quasars may peak at {} rest-frame days",
    ("stripe82", "rest_frame.minimum"): "Stripe 82 quasars turn at {} rest-frame days",
    ("macho", "rest_frame.minimum"): "MACHO quasars turn at {} rest-frame days",
}


def judge_claims(paper: Mapping[str, Any], results: Results) -> pd.DataFrame:
    rows = []
    conclusions = *_timescales(paper), _fast_power(results), *_selection(paper)
    for claim, published, test, arguments in conclusions:
        try:
            found = test(results, published, *arguments)
        except NotTestableError as lack:
            found = Outcome(NOT_TESTABLE, note=str(lack))
        values = published.value, found.ours.value, found.null.value
        rows.append((claim, *values, found.verdict, found.note, found.ours.error, found.null.error))
    columns = ["claim", "paper", "ours", "null", "verdict", "note", "ours_err", "null_err"]
    return pd.DataFrame(rows, columns=columns)


def _printed(text: str, error: float = 0.0) -> Measured:
    return Measured(float(text), math.hypot(rounding_error(text), error))


def _timescales(paper: Mapping[str, Any]) -> Iterator[Conclusion]:
    yield (
        "Below the turn, quasars depart from CAR(1) (share of the branch that is not noise)",
        NOTHING,
        on_timescales.branch_is_intrinsic,
        (),
    )
    for (survey, name), words in _TURNS.items():
        days = paper["timescales"]["surveys"][survey][name]
        published = _printed(days, timescale_error(days, paper))
        yield words.format(days), published, on_timescales.turns_at, (survey, *name.split("."))
    law = paper["laws"]["qso"]
    yield (
        "The falling branch follows P(f) ~ f^(-1/3) (its slope)",
        _printed(law["below"][0]),
        on_timescales.branch_slope,
        (float(law["break_at"]),),
    )
    yield (
        "More luminous quasars turn sooner (slope)",
        _printed(paper["luminosity_relation"]["slope"]),
        on_timescales.depends_on_luminosity,
        (),
    )


def _fast_power(results: Results) -> Conclusion:
    return (
        "The power spectrum lies above CAR(1) at periods of 10 to 90 rest-frame days (ratio)",
        on_power.implied_ratio(results.settings),
        on_power.has_fast_power,
        (),
    )


def _selection(paper: Mapping[str, Any]) -> Iterator[Conclusion]:
    sizes = paper["sample_sizes"]["crts"]["qso"], paper["sample_sizes"]["crts"]["star"]
    matrices = paper["matrices"]["table1"]["crts"] | paper["matrices"]["table4"]["crts"]
    f1 = {
        name: Measured(*scaled_score(Confusion(*entry["counts"]), sizes, "f1"))
        for name, entry in matrices.items()
    }

    def margin(method: str, rival: str) -> Measured:
        one, other = f1[method], f1[rival]
        return Measured(one.value - other.value, math.hypot(one.error, other.error))

    yield (
        "Wavelet variance selects as well as the structure function and CAR(1) (margin in F1)",
        margin("swv", "sf"),
        on_selection.wavelets_compete,
        (sizes,),
    )
    yield (
        "An ensemble beats every single method (margin in F1)",
        margin("extra_trees_variability", "swv"),
        on_selection.ensemble_wins,
        (sizes,),
    )
    leading = paper["leading_features"]
    yield (
        "Tau, gamma and the quasar law's chi-squared are the leading features (how many are)",
        Measured(len(leading), 0.0),
        on_selection.features_lead,
        (leading,),
    )
    yield (
        "With WISE colours the ensemble is 99% complete and pure (F1)",
        f1["extra_trees_with_colours"],
        on_selection.colours_complete_it,
        (sizes,),
    )
    table3 = paper["table3"]
    share, total = table3["cuts"]["assef_r75"]["swv"][2] / 100, table3["quasars"]
    yield (
        "Variability finds quasars that colour misses (their share)",
        _printed(f"{share:.2f}", binomial_error(share * total, total)),
        on_selection.colour_misses_some,
        (),
    )
    yield (
        "The quasars that only colour finds are type 2 (share with r - W2 > 6)",
        _printed(paper["type2_share"]),
        on_selection.missed_are_type2,
        (),
    )
    table6 = paper["table6"]
    yield (
        "Spectroscopy confirms the candidates (share)",
        Measured(table6["confirmed"] / table6["observed"]),
        on_selection.candidates_confirmed,
        (),
    )
