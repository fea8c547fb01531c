"""`make bench`: the nearest features of the light-curve package beside ours.

The two sides do not compute the same numbers, so this compares cost and nothing else.
"""

from collections.abc import Callable
from typing import Any

import light_curve

import qsosift
from benchmarks.curves import hardware, typical_curves
from benchmarks.speed import Work, timed
from qsosift.classifier.features.joint import joint_table
from qsosift.curves.raw import RawCurve

_REPEATS = 12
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


def main() -> None:
    curves, origin = typical_curves(40)
    moments, periodogram = (
        [getattr(light_curve, name)() for name in _MOMENTS],
        light_curve.Periodogram(),
    )
    sources = [[RawCurve("", *curve.arrays)] for curve in curves] * _REPEATS
    sides = timed(
        (joint_table, [sources]),  # together, as `classify` measures them
        (on_arrays(qsosift.slepian_variance), curves),
        *((peer(*some), curves) for some in (moments, [*moments, periodogram], [periodogram])),
    )
    batch, wavelets, of_moments, of_both, of_periodogram = (seconds for seconds, _ in sides)
    joint = batch / len(sources)
    rows = {
        "the bundled model's features | 7 moments and trends": (joint, of_moments),
        "the same | those and a periodogram": (joint, of_both),
        "wavelet variance | periodogram": (wavelets, of_periodogram),
    }
    print(f"{len(curves)} {origin}; light-curve {light_curve.__version__}; {hardware()}\n")
    print("| Ours | Theirs | Our ms | Their ms |\n|---|---|---|---|")
    for name, (own, other) in rows.items():
        print(f"| {name} | {1e3 * own:.3f} | {1e3 * other:.3f} |")


if __name__ == "__main__":
    main()
