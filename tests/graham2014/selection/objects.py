"""Tables of made-up objects."""

import numpy as np
import pandas as pd

from qsosift.classifier.folds import assign_folds
from qsosift.graham2014.selection.ensembles import PAPER_FEATURES


def labelled_objects(count=120, separation=0.0, seed=0):
    """Half quasars, half stars. The classes differ only in gamma, by `separation` sigmas."""
    rng = np.random.default_rng(seed)
    objects = pd.DataFrame({name: rng.lognormal(size=count) for name in PAPER_FEATURES})
    objects["id"] = [f"{seed}-{number:04d}" for number in range(count)]
    objects["class"] = np.where(np.arange(count) % 2, "star", "qso")
    objects["sf_gamma"] = rng.normal(separation * (objects["class"] == "qso"))
    return objects.assign(
        in_sample=True,
        fold=assign_folds(objects, 3, 1),
        w1_w2=np.nan,
        bb11_chi2_qso=1.0,
        bb11_chi2_null=1.0,
    )


def wavelet_rows(name, log_tau, log_variance, relative_error=0.2):
    variance = 2.0 ** np.asarray(log_variance)
    columns = {"tau": 2.0 ** np.asarray(log_tau), "variance": variance}
    return pd.DataFrame({"id": name, **columns, "variance_err": relative_error * variance})


def sample(count, mag, epochs, seed):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "id": [f"{seed}-{number}" for number in range(count)],
            "class": "control",
            "median_mag": rng.normal(mag, 0.8, count),
            "n_obs": rng.lognormal(np.log(epochs), 0.4, count).astype(int),
            "w1_w2": rng.normal(1, 0.2, count),
        }
    )
