"""The damped random walk, or CAR(1), with covariance (tau sigma^2/2) exp(-|dt|/tau)."""

import math
from dataclasses import InitVar, dataclass, fields
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve, admit
from qsosift.curves.times import as_days, counted_like
from qsosift.errors import InputError
from qsosift.estimators.goodness_of_fit import car1_p_value, standardised_innovations
from qsosift.estimators.jitter import Likelihood, best_jitter, jitters_around, with_jitter
from qsosift.estimators.posterior import Bounds, Interval, Target
from qsosift.kernels import kalman
from qsosift.settings.docstrings import with_shared_docs
from qsosift.settings.fitting import Car1Settings

DEFAULTS = Car1Settings()
_LOG_SIGMA2_BOUNDS = (-36.0, 14.0)  # far outside any prior mass
_CLEAR_GAIN = 2.0  # in ln L; one parameter on its bound gains this by chance in 2% of curves
_UNDAMPED = 100.0  # baselines


class Limits(NamedTuple):
    """The ends of the 68% profile-likelihood intervals."""

    tau_min: float
    tau_max: float
    sigma2_min: float
    sigma2_max: float


class Prediction(NamedTuple):
    """The process at the times asked for, without measurement noise.

    Attributes
    ----------
    mean : numpy.ndarray
        The expected magnitude.
    error : numpy.ndarray
        Its standard deviation (mag).
    """

    mean: Floats
    error: Floats


@dataclass(frozen=True, repr=False)
class Car1Fit:
    """A maximum-likelihood fit, with its intervals and a test of the model.

    `tau_min`, `tau_max`, `sigma2_min` and `sigma2_max` are 68% intervals from the likelihood alone.
    `p_value` is small if CAR(1) with these errors does not describe the curve.

    Attributes
    ----------
    tau : float
        The damping timescale (days, observed frame).
    sigma2 : float
        The driving variance (mag^2/day). The long-term variance is tau sigma2 / 2.
    log_likelihood : float
        ln L, with the mean marginalised.
    white_log_likelihood : float
        The same, for the best uncorrelated excess variance.
    on_bound : bool
        Whether tau lies at an end of its range, or there is no variability.
    jitter : float
        White noise beyond the quoted errors (mag); 0 unless it was fitted.
    """

    tau: float
    sigma2: float
    log_likelihood: float
    white_log_likelihood: float
    on_bound: bool
    jitter: float = 0.0
    # Not a field, so that the fields remain plain numbers.
    fitted_to: InitVar[tuple[Curve, Car1Settings] | None] = None

    def __post_init__(self, fitted_to: tuple[Curve, Car1Settings] | None) -> None:
        object.__setattr__(self, "fitted_to", fitted_to)

    def __repr__(self) -> str:
        names = [field.name for field in fields(self)]
        if vars(self)["fitted_to"]:
            names += [*Limits._fields, "p_value", "needs_jitter", "tau_constrained"]
        return f"Car1Fit({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    @property
    def sf_infinity(self) -> float:
        """The structure function at long lags (mag): sqrt(2) times the long-term rms."""
        return math.sqrt(self.sigma2 * self.tau)

    @property
    def tau_min(self) -> float:
        """The lower end of tau's 68% interval (days), or 0."""
        return self.limits.tau_min

    @property
    def tau_max(self) -> float:
        """The upper end of tau's 68% interval (days), or inf."""
        return self.limits.tau_max

    @property
    def sigma2_min(self) -> float:
        """The lower end of sigma2's 68% interval (mag^2/day), or 0."""
        return self.limits.sigma2_min

    @property
    def sigma2_max(self) -> float:
        """The upper end of sigma2's 68% interval (mag^2/day), or inf."""
        return self.limits.sigma2_max

    @cached_property
    def limits(self) -> Limits:
        """Where ln L, maximised over the other parameters and any jitter, has fallen by 0.5."""
        curve, settings = self._data
        log_taus = _bounds(settings)[0]

        def at(jitter: float) -> tuple[float, ...]:
            arrays = with_jitter(curve, jitter).arrays
            return kalman.fit_with_limits(*arrays, *log_taus, self.log_likelihood)[1]

        found = [at(self.jitter)]
        for outward in jitters_around(curve, self.jitter) if settings.jitter else ():
            found += takewhile(lambda limits: not math.isnan(limits[0]), map(at, outward))
        tau_min, tau_max, sigma2_min, sigma2_max = zip(*found, strict=True)
        return Limits(min(tau_min), max(tau_max), min(sigma2_min), max(sigma2_max))

    @property
    def innovations(self) -> Floats:
        """In order of time: each magnitude less its forecast, in standard deviations."""
        curve = with_jitter(self._data[0], self.jitter)
        return standardised_innovations(curve, self.tau, self.sigma2, self.mean)

    @cached_property
    def p_value(self) -> float:
        """The chance that a true CAR(1) curve fits this badly, by the size and whiteness of its
        innovations. A small value rejects the model or the errors, and does not say which."""
        curve = with_jitter(self._data[0], self.jitter)
        return car1_p_value(curve, self.innovations, self.log_likelihood)

    @cached_property
    def mean(self) -> float:
        """The process's long-term mean (mag), by generalised least squares."""
        curve = with_jitter(self._data[0], self.jitter)
        return kalman.best_mean(*curve.arrays, self.tau, self.sigma2)

    @cached_property
    def needs_jitter(self) -> bool:
        """Whether the data clearly prefer white noise beyond their quoted errors.

        A fit without that term then takes the noise for variability, and its tau is too short.
        """
        curve, settings = self._data
        likelihood = _best_likelihood(_bounds(settings)[0])
        if settings.jitter:
            return self.log_likelihood - likelihood(curve) > _CLEAR_GAIN
        return best_jitter(curve, likelihood, self.log_likelihood, _CLEAR_GAIN)[1] > _CLEAR_GAIN

    @cached_property
    def tau_constrained(self) -> bool:
        """Whether the likelihood alone rules out both white noise and an undamped random walk.

        It does not where the fit lacks a jitter that it needs. A sample selected by this flag has
        too short a tau, since the curves that happen to look damped are the ones that pass.
        """
        curve, settings = self._data
        if self.on_bound or self.log_likelihood - self.white_log_likelihood < _CLEAR_GAIN + 1:
            return False
        if not settings.jitter and self.needs_jitter:
            return False
        undamped = _best_likelihood((math.log(_UNDAMPED * curve.span),) * 2)
        rival = undamped(curve)
        rival += best_jitter(curve, undamped, rival)[1] if settings.jitter else 0.0
        return self.log_likelihood - rival > _CLEAR_GAIN

    def predict(self, times: ArrayLike) -> Prediction:
        """The process at any times, given the light curve. The cost is linear in both.

        Parameters
        ----------
        times : array_like
            In any form that `fit_car1` takes.

        Returns
        -------
        Prediction
            `mean` and `error` (mag), NaN at a missing time. The fit's parameters and its `mean`
            are taken as known.

        Raises
        ------
        InputError
            If the fit did not come from `fit_car1`, and so holds no light curve.
        """
        curve = with_jitter(self._data[0], self.jitter)
        days = counted_like(as_days(times), curve.time)
        known = np.isfinite(days)
        mean, error = np.full(days.shape, np.nan), np.full(days.shape, np.nan)
        mean[known], error[known] = car1_prediction(curve, self, days[known], self.mean)
        return Prediction(mean, error)

    @property
    def _data(self) -> tuple[Curve, Car1Settings]:
        if vars(self)["fitted_to"] is None:
            raise InputError("this fit holds no light curve; get one from fit_car1")
        return vars(self)["fitted_to"]


@with_shared_docs
def fit_car1(
    time: ArrayLike,
    mag: ArrayLike,
    mag_err: ArrayLike,
    jitter: bool = False,
    *,
    settings: Car1Settings = DEFAULTS,
) -> Car1Fit:
    """The global maximum-likelihood fit of a damped random walk, or CAR(1).

    Parameters
    ----------
    {curve}
    jitter : bool, default False
        Also fit white noise beyond the quoted errors.
    settings : Car1Settings, optional
        As `fit.car1` in config.yaml, with the range of tau (days).

    Returns
    -------
    Car1Fit
        With `tau` (days, observed frame), `sigma2` (mag^2/day) and `predict(times)`.
        `tau_min`, `tau_max`, `sigma2_min` and `sigma2_max` are 68% intervals, with 0 or inf
        where the data set no limit. They assume the model and the errors, which `p_value` and
        `needs_jitter` test.

    {curve_errors}
    """
    settings = settings.model_copy(update={"jitter": True}) if jitter else settings
    return best_car1(admit(time, mag, mag_err), settings)


def best_car1(curve: Curve, settings: Car1Settings = DEFAULTS) -> Car1Fit:
    """`fit_car1` of a curve that has passed the gate."""
    log_taus = _bounds(settings)[0]
    if not settings.jitter:
        best, limits = kalman.fit_with_limits(*curve.arrays, *log_taus, -math.inf)
        fit = Car1Fit(*best, 0.0, (curve, settings))
        vars(fit)["limits"] = Limits(*limits)  # cheap now, from the search's own points
        return fit
    _, _, value, white, _ = kalman.maximum_likelihood(*curve.arrays, *log_taus)
    jitter, _ = best_jitter(curve, _best_likelihood(log_taus), value)
    noisier = with_jitter(curve, jitter)
    tau, sigma2, value, _, on_bound = kalman.maximum_likelihood(*noisier.arrays, *log_taus)
    return Car1Fit(tau, sigma2, value, white, on_bound, jitter, (curve, settings))


def car1_log_likelihood(curve: Curve, tau: float, sigma2: float) -> float:
    """ln L in O(N), with the mean marginalised under a flat prior."""
    return kalman.log_likelihood(*curve.arrays, float(tau), float(sigma2))


def car1_prediction(
    curve: Curve, fit: Car1Fit, time: Floats, centre: float | None = None
) -> tuple[Floats, Floats]:
    """The process's mean and standard deviation (mag) at any times, given the curve.

    `centre` is the process's long-term mean; by default that of the curve.
    """
    centre = float(curve.mag.mean()) if centre is None else centre
    knots = np.append(curve.time, time)
    order = np.argsort(knots, kind="stable")  # a linear merge, if the times come sorted
    weight = np.append(curve.mag_err**-2.0, np.zeros(len(time)))[order]
    weighted_mag = weight * np.append(curve.mag - centre, np.zeros(len(time)))[order]
    variance = fit.tau * fit.sigma2 / 2
    decay = np.exp(-np.diff(knots[order]) / fit.tau)
    # The past and the future are independent given the present, so their information adds.
    past = kalman.forecasts(decay, weight, weighted_mag, variance)
    backward = decay[::-1].copy(), weight[::-1].copy(), weighted_mag[::-1].copy()
    future = kalman.forecasts(*backward, variance)[:, ::-1]
    precision = 1 / past[1] + 1 / future[1] - 1 / variance + weight
    mean, error = np.empty((2, len(knots)))
    mean[order] = centre + (past[0] / past[1] + future[0] / future[1] + weighted_mag) / precision
    error[order] = precision**-0.5
    return mean[len(curve) :], error[len(curve) :]


def car1_posterior(curve: Curve, settings: Car1Settings = DEFAULTS) -> tuple[Interval, Interval]:
    """tau and sigma^2 under the paper's gamma priors (section 4.2), by quadrature.

    These are no confidence intervals: the prior excludes a tau near the baseline or beyond.
    """
    tau, sigma2 = np.exp(kalman.posterior_quantiles(*curve.arrays, _bounds(settings))).tolist()
    return Interval(*tau), Interval(*sigma2)


def car1_target(curve: Curve, settings: Car1Settings = DEFAULTS) -> Target:
    """The same posterior for a sampler, in ln(tau) and ln(sigma^2)."""
    fit = best_car1(curve, settings)
    curve = with_jitter(curve, fit.jitter)
    tau_scale, scatter = curve.span / 4, float(curve.mag.var())

    def log_gamma_prior(value: float, scale: float) -> float:
        return kalman.PRIOR_SHAPE * math.log(value / scale) - value / scale

    def log_density(log_tau: float, log_sigma2: float) -> float:
        tau, sigma2 = math.exp(log_tau), math.exp(log_sigma2)
        prior = log_gamma_prior(tau, tau_scale) + log_gamma_prior(sigma2, 2 * scatter / tau)
        return prior + car1_log_likelihood(curve, tau, sigma2)

    # A fit on a bound lies where the priors have no mass, so start from the priors' scales then.
    tau, sigma2 = (tau_scale, scatter / tau_scale) if fit.on_bound else (fit.tau, fit.sigma2)
    start = math.log(tau), math.log(sigma2)
    return Target(log_density, _bounds(settings), start, (np.exp, np.exp))


def _best_likelihood(log_taus: tuple[float, ...]) -> Likelihood:
    return lambda curve: kalman.maximum_likelihood(*curve.arrays, *log_taus)[2]


def _bounds(settings: Car1Settings) -> Bounds:
    shortest, longest = settings.tau_range
    return (math.log(shortest), math.log(longest)), _LOG_SIGMA2_BOUNDS
