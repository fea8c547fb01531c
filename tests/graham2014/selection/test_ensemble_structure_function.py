import numpy as np
import pytest

from qsosift.curves.raw import RawCurve
from qsosift.graham2014.selection.ensemble_structure_function import fit_coefficients
from tests.samples import walk


def test_butler_blooms_coefficients_are_recovered_and_refitted_without_each_fold():
    curves = []
    for seed, mag in enumerate(np.linspace(17.5, 20.5, 400)):
        curve = walk(
            seed, tau=10 ** (2.2 - 0.1 * (mag - 19)), sigma2=10 ** (-3.6 + 0.3 * (mag - 19))
        )
        curves.append(RawCurve(f"{seed:03d}", curve.time, curve.mag + mag - 19, curve.mag_err))
    fold_of = {curve.id: number % 5 for number, curve in enumerate(curves)}
    fit = fit_coefficients(curves, fold_of)
    assert fit["coefficients"] == pytest.approx([-3.6, 0.3, 2.2, -0.1], abs=0.06)
    assert all(fit["constrained"])
    others = {name: fold for name, fold in fold_of.items() if fold != 2}
    assert fit["without_fold"][2] == fit_coefficients(curves, others)["coefficients"]
    assert fit_coefficients(curves[:3], fold_of) == {}
