"""Fill Numba's cache with the slowest kernels, which each test process would otherwise compile."""

from qsosift.classifier.model_file import bundled
from qsosift.measure.fits import fit_curves
from qsosift.measure.screening import clean_curves
from qsosift.measure.wavelet_table import wavelet_table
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
