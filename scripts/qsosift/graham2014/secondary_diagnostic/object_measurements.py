"""Each quasar's excess power, that of mocks with and without a break, and their wavelet curves."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve
from qsosift.curves.nights import FEWEST_REPEATS, scatter_within_nights
from qsosift.curves.raw import RawCurve
from qsosift.curves.spikes import drop_spikes
from qsosift.estimators.wavelet import measure_wavelet_variance
from qsosift.graham2014.secondary_diagnostic.excess_power import ExcessMeter
from qsosift.graham2014.secondary_diagnostic.null_model import Model
from qsosift.graham2014.selection.cross_validation import sample_of
from qsosift.measure.objects import attempt, typed_table
from qsosift.measure.rest_frame import redshifts_of
from qsosift.measure.screening import clean_curve
from qsosift.seeds import generator, shuffled_rank
from qsosift.settings.config import Config
from qsosift.simulate.published_car1 import observed_parameters

SAMPLE_COLUMNS = ("id", "class", "in_sample", "redshift", "abs_mag", "median_mag", "median_err")
SUBTRACTED_CURVES = ("quasars", "own_fitted", "break")
_ANY_ERROR_FACTOR = (0.01, 100.0)
_MEASURED = ("tau", "variance", "variance_err", "noise_variance")
_WAVELET_VALUES = (*_MEASURED, "exposure_factor")
_EXCESS_COLUMNS = {"id": "str", "kind": "str", "excess": "float64", "error_factor": "float64"}
_Row = tuple[str, str, float | None, float | None]
_Label = tuple[str, str]  # curve, cleaning


def choose_quasars(samples: pd.DataFrame, limit: int, seed: int) -> pd.DataFrame:
    """The sample's measured quasars that have a redshift, or a seeded subset, sorted by id."""
    quasars = sample_of(samples, "qso").dropna(subset="median_mag")
    quasars = quasars[quasars["id"].isin(redshifts_of(quasars).index)]
    chosen = shuffled_rank(quasars["id"], seed, "noise") < limit
    return quasars[chosen].sort_values("id", ignore_index=True)


def measure_quasars(
    curves: Iterable[RawCurve], chosen: pd.DataFrame, config: Config, *, is_crts: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The excess table and the wavelet table of the `chosen` quasars among `curves`.

    An excess's `kind` is quasars, free_errors (the same, with no limit on the error factor),
    null_trial or break_trial. A quasar that fails is in neither table.
    """
    redshifts = redshifts_of(chosen).to_dict()
    trials = math.ceil(config.noise.trial_quasars / max(len(chosen), 1))
    excesses, labels, blocks = [], [], [np.empty((len(_WAVELET_VALUES), 0))]
    for raw in (raw for raw in curves if raw.id in redshifts):
        curve = raw.screened()
        quasar = _Quasar(raw.id, curve, redshifts[raw.id], config)
        _, measured = attempt(raw.id, quasar.measure, trials, is_crts)
        if measured:
            excesses += measured[0]
            for label, block in measured[1].items():
                labels += [(raw.id, *label)] * block.shape[1]
                blocks.append(block)
    wavelets = typed_table(labels, {"id": "str", "curve": "str", "cleaning": "str"})
    wavelets[list(_WAVELET_VALUES)] = np.hstack(blocks).T
    return typed_table(excesses, _EXCESS_COLUMNS), wavelets


@dataclass(frozen=True)
class _Quasar:
    id: str
    curve: Curve
    redshift: float
    config: Config

    def measure(self, trials: int, is_crts: bool) -> tuple[list[_Row], dict[_Label, Floats]]:
        meter = ExcessMeter(self.redshift, self.config.noise, self.config.cleaning)
        own, _ = meter.fit(self.curve)
        paper = Model(*observed_parameters(self.config.mocks, self.redshift), own.error_factor)
        despiked = drop_spikes(self.curve, self.config.cleaning)
        factor = _exposure_factor(despiked, own.error_factor)
        single = replace(own, error_factor=factor), replace(paper, error_factor=factor)
        wavelets = dict(self._wavelets(self._curves(*single, is_crts), own.error_factor))
        return list(self._excesses(meter, own, paper, trials)), wavelets

    def _excesses(
        self, meter: ExcessMeter, own: Model, paper: Model, trials: int
    ) -> Iterator[_Row]:
        rng = self._stream("excess")
        yield self.id, "quasars", meter.excess(self.curve, rng), own.error_factor
        # One pair of mocks is enough for the rest, and makes the power a lower limit.
        quick = replace(meter, settings=meter.settings.model_copy(update={"mocks_per_quasar": 1}))
        unlimited = quick.settings.model_copy(update={"error_factor_range": _ANY_ERROR_FACTOR})
        free = replace(meter, settings=unlimited).excess(self.curve, rng)
        yield self.id, "free_errors", free, None
        for _ in range(trials):
            null, broken = own.draw(self.curve, rng), self._break(paper, rng)
            for kind, mock in (("null_trial", null), ("break_trial", broken)):
                yield self.id, kind, attempt(self.id, quick.excess, mock, rng)[1], None

    def _curves(self, own: Model, paper: Model, is_crts: bool) -> Iterator[tuple[str, Curve]]:
        yield "quasars", self.curve
        factors = {"noiseless": 0.0, "quoted": 1.0, "fitted": own.error_factor}
        if is_crts:
            mag = float(np.median(self.curve.mag))
            factors["suberlak"] = self.config.noise.suberlak.factor(mag)
        for name, model in (("paper", paper), ("own", own)):
            for errors, factor in factors.items():
                # One stream for each model, so that its mocks differ in their noise level alone.
                mock = replace(model, error_factor=factor).draw(self.curve, self._stream(name))
                yield f"{name}_{errors}", mock
        yield "break", self._break(paper, self._stream("break"))

    def _break(self, model: Model, rng: np.random.Generator) -> Curve:
        return model.draw_with_break(self.curve, self.redshift, self.config.noise.alternative, rng)

    def _wavelets(
        self, curves: Iterable[tuple[str, Curve]], fitted: float
    ) -> Iterator[tuple[_Label, Floats]]:
        """Turning points are measured as in the paper. Its clipping also removes part of the
        noise, so the curves from which noise is subtracted lose only their spikes, and
        their noise is measured after that."""

        def columns(curve: Curve, scales_per_octave: int) -> Floats:
            result = measure_wavelet_variance(curve, scales_per_octave)
            factor = np.full(len(result.tau), _exposure_factor(curve, fitted))
            return np.array([*(getattr(result, value) for value in _MEASURED), factor])

        cleaning, fine = self.config.cleaning, self.config.noise.scales_per_octave
        for name, curve in curves:
            yield (name, "paper"), columns(clean_curve(curve, cleaning), 1)
            if name in SUBTRACTED_CURVES:
                yield (name, "spikes"), columns(drop_spikes(curve, cleaning), fine)

    def _stream(self, purpose: str) -> np.random.Generator:
        return generator(self.config.seed, "noise", purpose, self.id)


def _exposure_factor(curve: Curve, of_nights: float) -> float:
    """The factor fitted to nightly means includes errors that a night's exposures share, and would
    overstate the noise of one exposure. The scatter within nights measures that."""
    scatter = scatter_within_nights(curve)
    if scatter.repeats < FEWEST_REPEATS:
        return of_nights
    return math.sqrt(scatter.measured / scatter.quoted)
