"""`make bench`: the nearest features of the light-curve package beside ours.

The two sides do not compute the same numbers, so this compares cost and nothing else.
"""

from collections.abc import Callable
from typing import Any

import light_curve

import qsosift
from benchmarks.curves import hardware, typical_curves
from benchmarks.speed import Work, timed
from qsosift._compat.features.selector import variability_features
from qsosift.classifier.features.joint import measure_source
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve

_MOMENTS = (
    "Amplitude",
    "EtaE",
    "InterPercentileRange",
    "Kurtosis",
    "LinearTrend",
    "Skew",
    "StetsonK",
)


def peer(*features: Any) -> Work:
    extractor = light_curve.Extractor(*features)
    return lambda curve: extractor(*curve.arrays, sorted=True, check=False)


def on_arrays(function: Callable[..., Any]) -> Work:
    return lambda curve: function(*curve.arrays)


def joint_features(curve: Curve) -> object:
    return measure_source([(RawCurve(""), curve)])


def main() -> None:
    curves, origin = typical_curves(40)
    moments, periodogram = (
        [getattr(light_curve, name)() for name in _MOMENTS],
        light_curve.Periodogram(),
    )
    pairs = {
        "the bundled model's features | 7 moments and trends": (joint_features, peer(*moments)),
        "the same | those and a periodogram": (joint_features, peer(*moments, periodogram)),
        "the selector's features | the same": (variability_features, peer(*moments, periodogram)),
        "wavelet variance | periodogram": (on_arrays(qsosift.slepian_variance), peer(periodogram)),
    }
    print(f"{len(curves)} {origin}; light-curve {light_curve.__version__}; {hardware()}\n")
    print("| Ours | Theirs | Our ms | Their ms |\n|---|---|---|---|")
    for name, (ours, theirs) in pairs.items():
        (own, _), (other, _) = timed((ours, curves), (theirs, curves))
        print(f"| {name} | {1e3 * own:.3f} | {1e3 * other:.3f} |")


if __name__ == "__main__":
    main()
