"""Whether a catalogue's WISE magnitudes are on the Vega system, and not on AB."""

import pandas as pd

from qsosift.classifier.catalog_evidence.wise import WiseModel
from qsosift.classifier.catalog_evidence.wise_colours import Colours
from qsosift.errors import warn

_FAINTEST = pd.Series({"w1": 17.6, "w2": 17.0, "w3": 13.5})  # mag; for a catalogue's median
_FAR_TOO_FAINT = 1.0  # mag beyond that
_SATURATED = 10.0  # mag in W1, on either system; brighter colours are often wrong
_BRIGHTEST_AB_W3 = 13.0  # mag; hardly any quasar is brighter
_CLEAR, _CLEAR_A_SOURCE, _MOST_A_SOURCE = 5.0, 0.3, 2.0  # in ln L


def check_vega(catalog: pd.DataFrame, model: WiseModel) -> bool:
    """False, with a warning, if the colours are clearly AB, or likely so and the sources faint."""
    mags = catalog.reindex(columns=_FAINTEST.index).astype(float)
    informative = catalog.assign(w3=mags["w3"].where(mags["w3"] > _BRIGHTEST_AB_W3))
    for_ab = model.ab_over_vega(Colours.of(informative[~(mags["w1"] < _SATURATED)]))
    for_ab = for_ab.clip(-_MOST_A_SOURCE, _MOST_A_SOURCE)
    too_faint_by = (mags.median() - _FAINTEST).max()
    is_clear = for_ab.sum() > max(_CLEAR, _CLEAR_A_SOURCE * len(for_ab))
    if is_clear or (too_faint_by > 0 and for_ab.sum() > 0):
        warn(
            "the WISE magnitudes seem to be AB and not Vega, so they are not used: they are too "
            f"{'faint and too ' * bool(too_faint_by > 0)}blue. "
            "Subtract 2.699 from W1, 3.339 from W2 and 5.174 from W3"
        )
        return False
    if too_faint_by > _FAR_TOO_FAINT:
        warn(
            "the WISE magnitudes are faint enough to be AB and not Vega; "
            "they are used as Vega, which fits their colours better"
        )
    return True
