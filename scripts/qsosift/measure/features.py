"""The feature table: each stage's results for a chunk, side by side."""

from collections.abc import Iterable, Sequence

import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.measure.fits import with_runs_tested
from qsosift.measure.objects import OK
from qsosift.measure.quasar_likeness import butler_bloom_table
from qsosift.measure.rest_frame import with_rest_frame
from qsosift.measure.wavelet_laws import law_chi2
from qsosift.settings.config import Config
from qsosift.settings.selection import WaveletLawSettings

_LEADING = [
    "id", "status", "n_obs", "sf_amplitude", "sf_gamma", "car1_tau", "car1_sigma2", "bb11_class",
    "swv_chi2_qso", "swv_chi2_star",
]  # fmt: skip
_TRAILING = [
    "car1_needs_jitter", "car1_tau_constrained", "car1_jitter",
    "car1_tau_min", "car1_tau_max", "car1_sigma2_min", "car1_sigma2_max", "car1_sf_inf",
    "car1_p_value", "n_clipped_in_runs", "band",
]  # fmt: skip


def assemble_features(
    raws: Sequence[RawCurve],
    cleaned: Iterable[RawCurve],
    settings: Config,
    *,
    summary: pd.DataFrame,
    fits: pd.DataFrame,
    wavelets: pd.DataFrame,
    redshifts: pd.Series | None,
) -> pd.DataFrame:
    """The whole table, from the results of the cleaning, the fits and the wavelets."""
    published = settings.butler_bloom
    tests = butler_bloom_table(cleaned, lambda _: published.coefficients, published.reference_mag)
    table = join_features([summary, fits, tests], wavelets, settings.wavelet_laws)
    table = with_runs_tested(table, raws, settings.cleaning, settings.fit)
    return with_rest_frame(table, redshifts)


def join_features(
    stages: Sequence[pd.DataFrame], wavelets: pd.DataFrame, laws: WaveletLawSettings
) -> pd.DataFrame:
    """`stages` have a row per curve, in one order. The status is the first that is not ok."""
    # The laws are fitted by id, and each band of an object is a curve of its own.
    wavelets = wavelets.assign(id=wavelets["id"] + "\n" + wavelets.get("band", ""))
    shapes = wavelets.drop_duplicates("id").set_index("id")[["status"]]
    shapes["swv_chi2_qso"] = law_chi2(wavelets, laws.qso, laws.weighted)
    shapes["swv_chi2_star"] = law_chi2(wavelets, laws.star, laws.weighted)
    features, *later = *stages, shapes.reset_index()
    status = features["status"]
    for table in later:
        status = status.where(status != OK, table["status"])
    features = pd.concat([features, *(t.drop(columns=["id", "status"]) for t in later)], axis=1)
    features["status"] = status
    middle = [name for name in features if name not in (*_LEADING, *_TRAILING)]
    return features[[*_LEADING, *middle, *(name for name in _TRAILING if name in features)]]
