"""The joint fit of a source's bands, beside EzTaoX's multi-band damped random walk.

Without EzTaoX (the `bench` extra), the peer is celerite2 on the merged bands.

Both sides fit one model to the same nights: a CAR(1) process whose amplitude follows a fixed power
of wavelength, a factor on the noise, and a mean for each band. Ours marginalises the means and
searches a grid, in steps of 0.4 to 0.5 dex, so its best point is only near the optimum. The peer
fits the means, and climbs to the optimum by L-BFGS-B from one start, within the grid's range.
Our time includes merging the bands and clipping spikes; the peer is handed the result, and its
model is built and compiled before the timing. The ratio is for ours in batches, as `classify` fits
them; the time for one source alone stands beside it.

It fails if the two fits disagree. A missed speed target is only reported.
"""

import operator
import os
import sys
from collections.abc import Callable, Iterator
from importlib import metadata, util
from itertools import islice
from typing import Any

import numpy as np
from celerite2 import GaussianProcess, terms
from scipy.optimize import OptimizeResult, minimize

from benchmarks.curves import hardware
from benchmarks.populations import stripe82_objects
from benchmarks.speed import timed
from qsosift.arrays import Floats
from qsosift.classifier.features.joint_fit import (
    AMPLITUDE_INDEX,
    RATIOS,
    TAUS,
    JointFit,
    fit_jointly,
)
from qsosift.classifier.features.nights import Segments
from qsosift.curves.bands import wavelength
from qsosift.curves.gate import Curve, admit
from qsosift.curves.raw import BATCH_EPOCHS
from qsosift.simulate.random_walk import car1_signal

Source = dict[str, Curve]  # by band
Search = Callable[[], OptimizeResult]
TARGET = 50
SOURCES = 20
# All sources of a sample have these nights, so that JAX compiles once for them.
STRIPE82_NIGHTS = 55
RUBIN_NIGHTS = {"u": 30, "g": 40, "r": 90, "i": 90, "z": 80, "y": 80}
RUBIN_ERRORS = {"u": 0.08, "g": 0.03, "r": 0.03, "i": 0.04, "z": 0.06, "y": 0.12}  # mag
# A point is ln tau, ln of red over white variance, and ln of the white variance.
BOUNDS = [np.log(TAUS[[0, -1]]), np.log(RATIOS[[1, -1]]), (-20, 0)]
MEAN_UNIT = 0.05  # mag; in it the means are about as well measured as the rest, which saves steps
# For `disagreements`. A grid point may be half a step, 0.2 dex, from the optimum along each axis.
TOLERANCES = 5.0, 0.4, 0.1
_COMPILED: dict[tuple[int, ...], Any] = {}  # by the nights in each band


def segments_of(sources: list[Source]) -> Segments:
    listed = [(number, *item) for number, source in enumerate(sources) for item in source.items()]
    return Segments.of(*zip(*listed, strict=True))


def stripe82_sources() -> Iterator[Source]:
    for raws in stripe82_objects("ugriz"):
        curves = {raw.band: raw.screened() for raw in raws}
        is_long = min(map(len, curves.values())) >= STRIPE82_NIGHTS
        if is_long and (segments_of([curves]).night_counts == STRIPE82_NIGHTS).all():
            yield curves


def simulated_source(seed: int) -> Source:
    """A quasar in ten seasons, with one band a night."""
    rng = np.random.default_rng(seed)
    bands = rng.permutation(np.repeat([*RUBIN_NIGHTS], [*RUBIN_NIGHTS.values()]))
    seasons = (365 * np.arange(10)[:, None] + np.arange(200)).ravel()
    time = 61_000.0 + np.sort(rng.choice(seasons, len(bands), replace=False))
    signal = car1_signal(time, 10 ** rng.normal(2.7, 0.3), 10 ** rng.normal(-4, 0.3), rng)
    source = {}
    for band, error in RUBIN_ERRORS.items():
        own, amplitude = bands == band, (wavelength(band) / wavelength("r")) ** AMPLITUDE_INDEX
        mag_err = error * rng.lognormal(0, 0.2, own.sum())
        mag = rng.normal(21, 0.2) + rng.normal(amplitude * signal[own], mag_err)
        source[band] = admit(time[own], mag, mag_err)
    return source


def first_guess(fit: JointFit) -> Floats:
    """From the data alone: 100 days, the scatter of the magnitudes, and the quoted errors."""
    return np.log([100, fit.mag.var() / fit.quoted[0], fit.quoted[0]])


def celerite_cost(fit: JointFit) -> Callable[[Floats], float]:
    """-ln L of a point, with the best means."""
    process, bands = GaussianProcess(terms.RealTerm(a=1.0, c=1.0)), np.eye(fit.segment.max() + 1)
    design = bands[fit.segment]

    def cost(point: Floats) -> float:
        tau, ratio, white = np.exp(point)
        process.kernel = terms.RealTerm(a=ratio * white, c=1 / tau)
        process.compute(fit.time, diag=white * fit.noise, check_sorted=False)
        weights = process.apply_inverse(design).T
        means = np.linalg.solve(weights @ design, weights @ fit.mag)
        return -process.log_likelihood(fit.mag - design @ means)

    return cost


def celerite_search(fit: JointFit) -> Search:
    """Its NumPy interface has no gradients, so they are finite differences."""
    cost, start = celerite_cost(fit), first_guess(fit)
    return lambda: minimize(cost, start, method="L-BFGS-B", bounds=BOUNDS)


def eztaox_search(fit: JointFit) -> Search:
    """With JAX's gradients, compiled ahead of time, so that the search cannot compile again."""
    os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1"
    import equinox
    import jax
    from eztaox.kernels.quasisep import Exp
    from eztaox.models import MultiVarModel

    jax.config.update("jax_enable_x64", True)
    jax.config.update("jax_cpu_enable_async_dispatch", False)
    bands = int(fit.segment.max()) + 1
    data = (fit.time, fit.segment), fit.mag, np.sqrt(fit.noise)
    model = MultiVarModel(*data, Exp(scale=1.0, sigma=1.0), bands, zero_mean=False)
    leaves, structure = jax.tree.flatten(equinox.filter(model, equinox.is_array))

    def cost(point: Any, leaves: list[Any]) -> Any:
        own = equinox.combine(jax.tree.unflatten(structure, leaves), model)
        own = equinox.tree_at(lambda each: each.diag, own, own.diag * jax.numpy.exp(point[2]))
        parameters = {
            "log_kernel_param": jax.numpy.array([point[0], (point[1] + point[2]) / 2]),
            "log_amp_scale": np.zeros(bands - 1),  # The magnitudes come at one amplitude.
            "mean": MEAN_UNIT * point[3:],
        }
        return -own.log_prob(parameters)

    start, bounds = np.append(first_guess(fit), np.zeros(bands)), BOUNDS + [(None, None)] * bands
    nights = tuple(np.bincount(fit.segment))
    if nights not in _COMPILED:
        _COMPILED[nights] = jax.jit(jax.value_and_grad(cost)).lower(start, leaves).compile()

    def with_gradient(point: Floats) -> tuple[float, Floats]:
        value, gradient = _COMPILED[nights](point, leaves)
        return float(value), np.asarray(gradient)

    return lambda: minimize(with_gradient, start, jac=True, method="L-BFGS-B", bounds=bounds)


def disagreements(fit: JointFit, theirs: OptimizeResult) -> Floats:
    """How far ln L at our grid point is below their optimum, and sigma^2 and the noise in dex.

    Tau is left out: on a baseline of a few tau, the likelihood is nearly flat along it.
    """
    ours = np.log([fit.tau, fit.red_variance / fit.white, fit.white]).ravel()
    tau, ratio, white = (ours - theirs.x[:3]) / np.log(10)
    return np.abs([celerite_cost(fit)(ours) - theirs.fun, ratio + white - tau, white])


def compare(name: str, sources: list[Source], peer: Callable[[JointFit], Search]) -> bool:
    """Print a row, and say whether the fits agree."""
    fits = [fit_jointly(segments_of([source])) for source in sources]
    searches = [peer(fit) for fit in fits]
    batch = sources * (BATCH_EPOCHS // sum(len(fit.time) for fit in fits))
    (together, _), (alone, _), (slow, found) = timed(
        (fit_jointly, [segments_of(batch)] * 3),
        (fit_jointly, [segments_of([source]) for source in sources]),
        (operator.call, searches),
    )
    fast = together / len(batch)
    gaps, ratio = np.array([*map(disagreements, fits, found)]), slow / fast
    cells = (
        f"{len(sources)} {name}, {len(fits[0].time)} nights",
        f"{1e3 * fast:.3f} | {1e3 * alone:.3f} | {1e3 * slow:.2f}",
        f"{np.mean([each.nfev for each in found]):.0f}",
        f"{ratio:.0f} | {TARGET}{'' if ratio >= TARGET else ', MISSED'}",
        *(f"{np.median(column):.2f}, {column.max():.2f}" for column in gaps.T),
    )
    print(f"| {' | '.join(cells)} |", flush=True)
    return bool((gaps <= TOLERANCES).all())


def main() -> None:
    if util.find_spec("eztaox"):
        peer, name = eztaox_search, f"EzTaoX {metadata.version('eztaox')}, warm"
    else:
        peer, name = celerite_search, "celerite2 on the merged bands, since EzTaoX is not installed"
    samples = {"simulated quasars in ugrizy": [*map(simulated_source, range(SOURCES))]}
    if os.environ.get("QSOSIFT_REAL_DATA"):
        samples["real Stripe 82 quasars in ugriz"] = [*islice(stripe82_sources(), SOURCES)]
    print(f"The joint fit beside {name}; one thread; {hardware()}")
    print("The last three columns are the median and the worst difference between the fits.\n")
    print(
        "| Sources | ms | ms alone | Peer ms | Peer's evaluations | Ratio | Target "
        "| ln L | sigma^2, dex | Noise variance, dex |\n" + "|---" * 10 + "|"
    )
    agreed = [compare(title, sources, peer) for title, sources in samples.items()]
    if not all(agreed):
        sys.exit("The joint fit disagrees with its peer.")


if __name__ == "__main__":
    main()
