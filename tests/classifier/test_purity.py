from dataclasses import replace

import numpy as np
import pytest

import qsosift
from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.purity import expected_purity
from tests.classifier.inputs import simulated_curves
from tests.samples import long_table


def test_a_handful_of_selected_sources_get_no_purity():
    summary = qsosift.classify(long_table(simulated_curves(qso=2, constant=60))).attrs["summary"]
    assert 0 < summary["selected"] < 5
    assert summary["expected_purity"] is None
    assert "selected sources" in summary["why_unknown"]


def test_false_alarms_bound_the_purity():
    known = CalibratedModel(qsosift.load_model(), share=0.3)
    noisy = replace(known, shuffled_odds=np.linspace(-8, 2, 1000))
    claims = [expected_purity(each, 0.5, 400, 390.0, 1000) for each in (known, noisy)]
    assert claims == pytest.approx([0.97, 0.49], abs=0.01)
