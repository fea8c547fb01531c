"""The parameters of the paper's CAR(1) model, for steps that may run without Numba."""

from qsosift.settings.population import MockSettings


def observed_parameters(settings: MockSettings, redshift: float) -> tuple[float, float]:
    """tau and sigma^2 in the observed frame, of the rest-frame model that the paper uses."""
    tau = 10**settings.log_tau * (1 + redshift)
    return tau, 10 ** (2 * settings.log_sf_infinity) / tau
