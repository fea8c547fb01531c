"""Fill Numba's cache with every kernel, or test processes would each compile the same ones."""

import numpy as np

from qsosift.classifier.model_file import bundled
from qsosift.curves.gate import admit
from qsosift.estimators.structure_function import PairLikelihood
from qsosift.kernels import kalman, nightly, population, rescaled_car1
from qsosift.measure.fits import fit_curves
from qsosift.measure.screening import clean_curves
from qsosift.measure.wavelet_table import wavelet_table
from qsosift.population.variability.law import likelihood_grids
from qsosift.settings.config import Config
from qsosift.settings.simulation import SimulationSettings
from qsosift.simulate.mock_survey import simulate_survey

config = Config()
survey = SimulationSettings(cadence="crts", quasars=2, stars=0)
raw = [curve for _, curve in simulate_survey("any", survey, seed=1)]
curves, _ = clean_curves(raw, config.cleaning)
fit_curves(curves, config.fit)
wavelet_table(curves)
bundled().classify(raw)

# The rest are called directly. Only the types of their arguments matter.
curve = admit(curves[0].time, curves[0].mag, curves[0].mag_err)
time, mag, mag_err = curve.arrays
PairLikelihood(curve)(0.1, 0.5)
kalman.whitened_sums(time, mag, mag_err, 100.0, 1e-4)
kalman.forecasts(np.full(len(mag) - 1, 0.5), mag_err, mag, 1.0)
nightly.jumps_between(mag, 5, 3)
rescaled_car1.maximum_likelihood(time, mag, mag_err, 10.0, 0.1, 2.0)
rescaled_car1.residual_power(time, mag, mag_err, 100.0, 1e-4, 10.0)
population.interpolate_lags(np.zeros(1), np.zeros(1), np.ones((2, 1)))
grids = likelihood_grids([curve], 1)
population.gaussian_moments(grids, np.ones(2**16), np.zeros((1, 2)), 1.0, 1.0, 0.0)
