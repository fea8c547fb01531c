"""One object's light curves, and what each estimator makes of them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qsosift.curves.cleaning import CUT_RUN_ADVICE, clip_outliers
from qsosift.curves.gate import MAX_ABS_MAG, Curve, admit, require_measurable
from qsosift.curves.raw import RawCurve
from qsosift.errors import UnusableCurveError, warn
from qsosift.estimators.binned_structure_function import pair_sums
from qsosift.estimators.car1 import Car1Fit, best_car1
from qsosift.estimators.structure_function import PairLikelihood
from qsosift.estimators.wavelet import measure_wavelet_variance
from qsosift.io.figure_style import BAND_COLOURS, GREY, PALETTE, NotebookFigure, plain, thinned
from qsosift.kernels.pair_table import YEAR
from qsosift.measure.fits import p_value_with_runs
from qsosift.settings.config import Config


def one_object(raw: RawCurve | Sequence[RawCurve], settings: Config) -> Figure:
    """A band that cannot be measured shows its points, and why it has no fits."""
    bands = [raw] if isinstance(raw, RawCurve) else list(raw)
    figure = NotebookFigure(figsize=(9.2, 8.2 + 0.3 * len(bands)), layout="constrained")
    axes = figure.subplot_mosaic(
        [["curve", "curve"], ["residuals", "residuals"], ["structure", "wavelet"]],
        height_ratios=(1, 0.4, 0.9),
    )
    usual = [BAND_COLOURS.get(band.band.casefold()) for band in bands]
    colours = usual if None not in usual and len(set(usual)) == len(usual) else cycle(PALETTE)
    reasons = []
    for band, colour in zip(bands, colours, strict=False):
        try:
            _draw_band(axes, band, str(colour), settings, is_first=not axes["wavelet"].lines)
        except UnusableCurveError as error:
            reasons.append(f"{_prefix(band)}no fits, {error}")
            warn(f"object {band.id}, {reasons[-1]}")
            shown = np.abs(band.mag) < MAX_ABS_MAG
            label = plain(reasons[-1])
            axes["curve"].plot(
                band.time[shown], band.mag[shown], "o", color=colour, ms=3, label=label
            )

    axes["curve"].set(xlabel="Time (day)", ylabel="Magnitude (mag)")
    axes["curve"].invert_yaxis()
    axes["curve"].ticklabel_format(useOffset=False, style="plain")
    axes["curve"].legend(loc="lower left", bbox_to_anchor=(0, 1))
    if len(reasons) < len(bands):
        _finish_residuals(axes["residuals"], axes["curve"])
        _finish_panels(axes["structure"], axes["wavelet"])
    else:
        for name in ("residuals", "structure", "wavelet"):
            axes[name].remove()
        axes["curve"].set_subplotspec(figure.add_gridspec(1, 1)[0])
        figure.set_figheight(3.6 + 0.2 * len(bands))
    figure.suptitle(plain(bands[0].id))
    return figure


def _draw_band(
    axes: dict[str, Axes], raw: RawCurve, colour: str, settings: Config, *, is_first: bool
) -> None:
    if raw.problem:
        raise UnusableCurveError(raw.problem, "it has no rows to draw")
    whole = admit(raw.time, raw.mag, raw.mag_err)
    clipped = clip_outliers(whole, settings.cleaning)
    require_measurable(clipped.curve)
    fit = best_car1(clipped.curve, settings.fit.car1)
    p_value = fit.p_value
    if clipped.in_runs:
        p_value = p_value_with_runs(whole, settings.cleaning, settings.fit.car1)
        warn(
            f"object {raw.id}, {_prefix(raw)}cleaning clipped {clipped.in_runs} points in runs of "
            f"consecutive ones, which are probably real; {CUT_RUN_ADVICE}"
        )
    outliers = whole.select(~clipped.kept)
    _light_curve(axes["curve"], clipped.curve, outliers, fit, p_value, colour, raw)
    is_long = bool(thinned(len(clipped.curve)))
    axes["residuals"].plot(
        clipped.curve.time, fit.innovations, "o", color=colour, markersize=2, rasterized=is_long
    )
    _structure_function(axes["structure"], clipped.curve, fit, settings, colour, raw, is_first)
    _wavelet_variance(axes["wavelet"], clipped.curve, colour, is_first)


def _light_curve(
    ax: Axes,
    curve: Curve,
    outliers: Curve,
    fit: Car1Fit,
    p_value: float,
    colour: str,
    raw: RawCurve,
) -> None:
    style = {"markersize": 2, "elinewidth": 0.4, "alpha": 0.45, **thinned(len(curve))}
    ax.errorbar(*curve.arrays, fmt="o", color=colour, **style)
    ax.plot(outliers.time, outliers.mag, "x", color=colour, markersize=5)
    time = np.linspace(curve.time[0], curve.time[-1], 1000)
    mean, error = fit.predict(time)
    label = plain(_prefix(raw)) + f"{len(curve):,} epochs"
    label += f", {len(outliers):,} clipped (×)" if len(outliers) else ""
    label += rf". CAR(1): $\tau$ = {_days(fit.tau)} d ({_tau_interval(fit)})"
    label += rf", $\sigma^2$ = {fit.sigma2:.2g} mag$^2$/d"
    label += f", jitter {fit.jitter:.2g} mag" if fit.jitter else ""
    label += f", $p$ = {p_value:.2g}" if p_value >= 1e-3 else ", $p$ < 0.001"
    label += " (needs jitter)" if fit.needs_jitter and not fit.jitter else ""
    ax.plot(time, mean, color=colour, linewidth=1, label=label, zorder=3)
    ax.fill_between(time, mean - error, mean + error, color=colour, alpha=0.2, linewidth=0)


def _tau_interval(fit: Car1Fit) -> str:
    low, high = _days(fit.tau_min), _days(fit.tau_max)
    if math.isinf(fit.tau_max):
        return f"68%: over {low}" if fit.tau_min else "no limits"
    return f"68%: {low} to {high}" if fit.tau_min else f"68%: under {high}"


def _days(value: float) -> str:
    """To three figures, without an exponent."""
    return f"{float(f'{value:.3g}'):,g}"


def _structure_function(
    ax: Axes,
    curve: Curve,
    fit: Car1Fit,
    settings: Config,
    colour: str,
    raw: RawCurve,
    is_first: bool,
) -> None:
    edges = np.geomspace(0.99 * np.diff(curve.time).min(), 1.01 * curve.span, 28)
    noiseless = replace(curve, mag_err=np.zeros(len(curve)))
    for label, fill, sums in (
        ("rms difference", "none", pair_sums(noiseless, edges)),
        ("less the quoted noise", colour, pair_sums(curve, edges)),
    ):
        shown = (sums.pairs > 0) & (sums.excess > 1e-12)
        pairs = sums.pairs[shown]
        style = {"color": colour, "markersize": 3.5, "markerfacecolor": fill}
        value = np.sqrt(sums.excess[shown] / pairs)
        ax.loglog(sums.lag[shown] / pairs, value, "o", label=label * is_first, **style)
    walk = fit.sf_infinity * np.sqrt(-np.expm1(-edges / fit.tau))
    ax.plot(edges, walk, color=colour, label="CAR(1)" * is_first)
    law = PairLikelihood(curve, settings.fit.structure_function).fit()
    label = plain(_prefix(raw)) + rf"$A$ = {law.amplitude:.2g} mag, $\gamma$ = {law.gamma:.2f}"
    ax.plot(edges, law.amplitude * (edges / YEAR) ** law.gamma, "--", color=colour, label=label)


def _wavelet_variance(ax: Axes, curve: Curve, colour: str, is_first: bool) -> None:
    result = measure_wavelet_variance(curve)
    style = {"fmt": "o-", "color": colour, "markersize": 3.5, "linewidth": 1}
    ax.errorbar(
        result.tau, result.variance, result.variance_err, label="measured" * is_first, **style
    )
    label = "quoted errors alone" * is_first
    ax.loglog(result.tau, result.noise_variance, ":", color=colour, label=label)


def _finish_residuals(ax: Axes, curve: Axes) -> None:
    ax.sharex(curve)
    curve.set_xlabel("")
    curve.tick_params(labelbottom=False)
    reach = max(3.5, *np.abs(ax.get_ylim()))
    ax.axhspan(-2, 2, color=GREY, alpha=0.15, linewidth=0)
    ax.axhline(0, color=GREY, linewidth=0.6)
    # Brighter is up, as in the light curve.
    ax.set(xlabel="Time (day)", ylabel="Residual from\nforecast (s.d.)", ylim=(reach, -reach))


def _finish_panels(structure: Axes, wavelet: Axes) -> None:
    # The fits can fall far below the points, which alone set the range.
    points = np.concatenate(
        [line.get_ydata() for line in structure.lines if line.get_marker() == "o"]
    )
    structure.set(xlabel="Lag (day)", ylabel="Structure function (mag)")
    structure.set_ylim(points.min() / 2, points.max() * 2)
    below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "ncols": 2}
    structure.legend(columnspacing=1, **below)
    # In octaves: on a short range, the labels of a decimal axis's minor ticks collide.
    wavelet.set_xscale("log", base=2)
    wavelet.xaxis.set_major_formatter(lambda x, _: f"1/{1 / x:g}" if 0 < x < 1 else f"{x:g}")
    wavelet.set(xlabel=r"Scale $\tau$ (day)", ylabel=r"Wavelet variance (mag$^2$/day)")
    wavelet.legend(**below)


def _prefix(raw: RawCurve) -> str:
    return f"{raw.band}: " if raw.band else ""
