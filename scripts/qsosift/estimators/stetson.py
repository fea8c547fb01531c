"""Stetson's J, which is large when successive epochs stray from the mean together."""

import numpy as np

from qsosift.curves.gate import Curve


def stetson_j(curve: Curve) -> float:
    """J over successive pairs, each weighted by exp(-gap / mean gap) (section 3.1)."""
    weight = curve.mag_err**-2.0
    residual = (curve.mag - weight @ curve.mag / weight.sum()) / curve.mag_err
    product = residual[1:] * residual[:-1] * len(curve) / (len(curve) - 1)
    closeness = np.exp((curve.time[:-1] - curve.time[1:]) * (len(curve) - 1) / curve.span)
    return float(closeness @ np.copysign(np.sqrt(np.abs(product)), product) / closeness.sum())
