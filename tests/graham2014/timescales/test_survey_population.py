import numpy as np
import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.graham2014.timescales.survey_population import fit_survey
from qsosift.settings.config import Config
from tests.samples import walk


def test_quasars_without_curves_do_not_take_the_places_of_those_with_one():
    curves = [RawCurve(str(seed), *walk(seed, 20).arrays) for seed in range(10)]
    objects = pd.DataFrame({"id": np.arange(1000).astype(str), "class": "qso", "subclass": ""})
    objects = objects.assign(redshift=1.0, abs_mag=np.nan, n_obs=20 * (objects.index < 10))
    result = fit_survey(lambda: curves, objects, None, Config(noise={"max_quasars": 12}))
    assert (result["sample"]["listed"], result["sample"]["measured"]) == (12, 10)
