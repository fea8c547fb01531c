"""The population fit from start to finish: the spectrum and noise, and then the law."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve, by_object
from qsosift.io.notices import counted
from qsosift.population.variability.covariates import Covariates
from qsosift.population.variability.ensemble_curves import structure_function, wavelet_variance
from qsosift.population.variability.law import GRID_START, Law, fit_law, likelihood_grids
from qsosift.population.variability.noise import Noise, fit_with_noise
from qsosift.population.variability.period_ranges import DEFAULT_PERIODS, Ranges
from qsosift.population.variability.sample import Sample, collect_sample
from qsosift.population.variability.spectrum import (
    WHITE,
    Basis,
    SpectrumFit,
    fiducial_spectrum,
    quadratic_terms,
    solve_spectrum,
)
from qsosift.seeds import generator
from qsosift.settings.config import Config
from qsosift.simulate.power_spectrum import car1_spectrum

_AXES = ("log_tau", "log_sigma2")
_LARGEST_ERROR = 0.2  # dex, of an intercept; beyond it the likelihood is too flat for an error
_LONGEST_TAU = 10.0  # baselines; beyond it CAR(1) is a random walk
_DRAWS = 40_000  # from the law, over all quasars, for its mean spectrum and structure function
_CROSS = None  # in place of a band's name
Mapper = Callable[[Callable[[list[RawCurve]], Any], Iterable[RawCurve]], Iterable[Any]]


@dataclass(frozen=True)
class Spectra:
    basis: Basis
    terms: dict[str | None, Floats]  # by band, and under None for the cross-spectrum


def _as_one_chunk(work: Callable[[list[RawCurve]], Any], curves: Iterable[RawCurve]) -> list[Any]:
    return [work(list(curves))]


def analyse_population(
    curves: Iterable[RawCurve],
    catalog: pd.DataFrame,
    config: Config,
    *,
    against: Sequence[str] = (),
    periods: Sequence[float] = DEFAULT_PERIODS,
    band: str | None = None,
    map_chunks: Mapper = _as_one_chunk,
) -> dict[str, Any]:
    """The sample's CAR(1) law and power spectrum, as `qsosift.fit_population` returns them.

    `curves` is read once, and `catalog` has `id`, `class`, `redshift` and the columns `against`.
    `map_chunks` may spread the spectra over processes.
    """
    fewest = config.noise.min_quasars
    sample = collect_sample(curves, catalog, config.cleaning, band, fewest)
    result = _without_fits(sample, fewest)
    if not sample.curves:
        return result
    covariates = Covariates.of(sample, catalog, against)
    if has_law := covariates.quasars >= fewest:
        covariates.check()

    spectra = measure_spectra(sample, periods, map_chunks)
    ranges = Ranges.of(periods, spectra.basis, [*sample.curves.values()], fewest)
    fits = {
        key: fit_with_noise(spectra.basis, spectra.terms[key], own)
        for key, own in sample.bands.items()
    }
    fit, noises = fits[sample.band][0], {key: noise for key, (_, noise) in fits.items()}
    notes = result["warnings"] + [*ranges.notes(fit, [*sample.curves]), *covariates.notes]
    if differing := [key for key, noise in noises.items() if noise.differs]:
        place = f" in {', '.join(differing)}" * any(differing)
        notes.append(
            f"The noise differs from the quoted errors{place}; the law uses the fitted noise."
        )

    tau = sigma2 = np.empty((0, len(sample.curves)))
    if has_law:
        law = fit_sample_law(sample, covariates, noises)
        baseline = float(np.median([curve.span for curve in sample.curves.values()]))
        result["car1"] = _describe_law(law, covariates, baseline, notes)
        if result["car1"]["log_sigma2"]["intercept"]["value"] is not None:
            tau, sigma2 = _draws(law, sample, covariates, config.seed)
    else:
        notes.append(f"Too few quasars for the law: {covariates.quasars} have every column.")

    expected = ranges.weights @ _expected_factors(spectra.basis, fit, tau, sigma2)
    notes += ranges.misfit(fit, expected)
    corrected = [noises[sample.band].applied(curve) for curve in sample.curves.values()]
    return result | {
        "power_spectrum": [
            row | {"car1_variance": car1}
            for row, car1 in zip(ranges.rows(fit), expected, strict=True)
        ],
        "power_spectrum_covariance": ranges.covariance(fit),
        "cross_spectrum": _cross_spectrum(sample, spectra, periods, fewest),
        "noise": {key: noise.describe() for key, noise in noises.items()},
        "structure_function": structure_function(corrected, tau, sigma2),
        "wavelet_variance": wavelet_variance(corrected),
        "warnings": notes,
    }


def measure_spectra(
    sample: Sample, periods: Sequence[float], map_chunks: Mapper = _as_one_chunk
) -> Spectra:
    """Every quasar's `quadratic_terms` in each band, and across the two main ones."""
    ends: dict[str, float] = {}
    for curves in sample.bands.values():
        ends.update(
            {name: max(curve.time[-1], ends.get(name, 0)) for name, curve in curves.items()}
        )
    basis = Basis.covering(periods, np.array([*ends.values()]))
    stream = (
        RawCurve(name, *curves[name].arrays, band=band)
        for name in sorted(ends)
        for band, curves in sample.bands.items()
        if name in curves
    )
    work = partial(_measure_chunk, basis=basis, pair=(sample.band, sample.second_band))
    terms: dict[str | None, list[Floats]] = {}
    for chunk in map_chunks(work, stream):
        for key, own in chunk:
            terms.setdefault(key, []).append(own)
    return Spectra(basis, {key: np.array(each) for key, each in terms.items()})


def _measure_chunk(
    raws: list[RawCurve], basis: Basis, pair: tuple[str, str | None]
) -> list[tuple[str | None, Floats]]:
    terms: list[tuple[str | None, Floats]] = []
    for bands in by_object(raws):
        curves = {raw.band: Curve(raw.time, raw.mag, raw.mag_err) for raw in bands}
        terms += [(band, quadratic_terms(basis, curve)) for band, curve in curves.items()]
        if pair[0] in curves and pair[1] in curves:
            terms.append((_CROSS, quadratic_terms(basis, curves[pair[0]], curves[pair[1]])))
    return terms


def _without_fits(sample: Sample, fewest: int) -> dict[str, Any]:
    counts, notes = sample.counts, []
    if counts["without_redshift"]:
        notes.append(
            f"Left out {counted(counts['without_redshift'], 'object')} without a redshift."
        )
    if reasons := [f"{count:,} {status}" for status, count in counts["not_measured"].items()]:
        notes.append(f"Left out, with no band that can be measured: {', '.join(reasons)}.")
    if not sample.curves:
        notes.append(
            f"Too few quasars to say anything: a fit needs {fewest} with a redshift and a "
            f"measurable curve in one band, and has {counts['by_band'].get(sample.band, 0)}."
        )
    elif rare := [repr(band) for band in counts["by_band"] if band not in sample.bands]:
        notes.append(f"Left out the bands {', '.join(rare)}, which under {fewest} quasars have.")
    empty = ("power_spectrum_covariance", "cross_spectrum", "noise")
    return {
        "sample": counts,
        "warnings": notes,
        "car1": None,
        "band": sample.band,
        "second_band": sample.second_band,
        "power_spectrum": [],
        **dict.fromkeys((*empty, "structure_function", "wavelet_variance")),
    }


def _cross_spectrum(
    sample: Sample, spectra: Spectra, periods: Sequence[float], fewest: int
) -> list[dict[str, Any]] | None:
    if sample.second_band is None or len(spectra.terms.get(_CROSS, ())) < fewest:
        return None
    paired = [
        one for name, one in sample.curves.items() if name in sample.bands[sample.second_band]
    ]
    fit = solve_spectrum(spectra.terms[_CROSS], without=[WHITE])
    return Ranges.of(periods, spectra.basis, paired, fewest).rows(fit)


def fit_sample_law(sample: Sample, covariates: Covariates, noises: Mapping[str, Noise]) -> Law:
    """The law, with the fitted noise in each band where that differs from the quoted errors."""
    index = covariates.table.index

    def grids(errors: float) -> Any:
        curves = (noises[band].applied(sample.bands[band][name], errors) for band, name in index)
        return likelihood_grids(curves, len(index))

    is_fitted = any(noises[band].differs for band in index.unique("band"))
    owners, _ = pd.factorize(index.get_level_values("id"))
    return fit_law(
        grids(0.0), covariates.design(covariates.table), owners, grids(1.0) if is_fitted else None
    )


def _describe_law(
    law: Law, covariates: Covariates, baseline: float, notes: list[str]
) -> dict[str, Any]:
    """What the data leave open is None, with a note. `baseline` is in rest-frame days."""
    values, errors = law.planes / covariates.scales, law.plane_errors / covariates.scales
    is_known = errors[:, 0] < _LARGEST_ERROR
    is_known[0] &= values[0, 0] < np.log10(_LONGEST_TAU * baseline)
    if not is_known[1] or (values[:, 0] < GRID_START + 0.3).any():
        is_known[:] = False
        notes.append("No CAR(1) law: the variability is too weak, fast or noisy to measure.")
    elif not is_known[0]:
        notes.append(
            f"The curves are too short or too few to measure tau: they span {baseline:,.0f} "
            "rest-frame days. The law gives sigma^2 alone."
        )

    def pair(axis: int, value: float, error: float) -> dict[str, float | None]:
        return (
            {"value": value, "error": error} if is_known[axis] else {"value": None, "error": None}
        )

    described: dict[str, Any] = {}
    for axis, name in enumerate(_AXES):
        intercept, *slopes = map(partial(pair, axis), values[axis], errors[axis])
        for slope, shared in zip(
            slopes, law.with_intercept(axis) / covariates.scales[1:], strict=True
        ):
            slope["covariance_with_intercept"] = shared if is_known[axis] else None
        described[name] = {
            "intercept": intercept,
            "slopes": dict(zip(covariates.table.columns, slopes, strict=True)),
            "scatter": pair(axis, *law.scatter(axis)),
        }
    correlation = law.parameters[-1] * law.scatter(0)[0] / law.scatter(1)[0]
    return described | {
        "scatter_correlation": correlation if is_known.all() and correlation else None,
        "medians": covariates.medians.to_dict(),
        "ranges": covariates.table.quantile([0.01, 0.99]).to_dict("list"),
        "quasars": covariates.quasars,
        "bands": [*covariates.table.index.unique("band")],
    }


def _draws(law: Law, sample: Sample, covariates: Covariates, seed: int) -> tuple[Floats, Floats]:
    """[draw, quasar]: tau and sigma^2 that the law gives the curves of the main band."""
    curves = pd.MultiIndex.from_product([[sample.band], sample.curves])
    design, rng = covariates.design(covariates.table.reindex(curves)), generator(seed, "law")
    draws = np.array([law.draw(design, rng) for _ in range(_DRAWS // len(design) + 1)])
    return draws[:, 0], draws[:, 1]


def _expected_factors(basis: Basis, fit: SpectrumFit, tau: Floats, sigma2: Floats) -> Floats:
    """What the fit would find if the law held.

    Precise curves weigh most at short periods, and they need not vary like the others. The law's
    spectra therefore pass through the same weights.
    """
    if not len(tau):
        return np.full(len(fit.factors), np.nan)
    frequency = 1 / basis.knots
    spectra = car1_spectrum(frequency, tau[..., None], sigma2[..., None]).mean(axis=0)
    own = spectra / fiducial_spectrum(frequency)
    return np.einsum("iab,ib->a", fit.responses[:, :, : len(frequency)], own)
