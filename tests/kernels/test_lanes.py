import numpy as np
import pytest

from qsosift.kernels.eigen import top_eigenpair, workspace
from qsosift.kernels.jit import kernel
from qsosift.kernels.lane_math import exp, log, sincos
from qsosift.kernels.lanes import WIDTH, as_lanes


@kernel
def elementary(values, out):
    x, result = as_lanes(values), as_lanes(out)
    for row in range(len(x)):
        result[0, row] = exp(x[row])
        result[1, row] = log(x[row] * x[row])
        result[2, row], result[3, row] = sincos(x[row])


@kernel
def solve(matrices, vectors, values):
    as_lanes(values)[0] = top_eigenpair(
        as_lanes(matrices), as_lanes(vectors), workspace(len(vectors))
    )


def test_elementary_functions_match_numpy():
    rng = np.random.default_rng(0)
    x = rng.choice([-1, 1], (500, WIDTH)) * 10 ** rng.uniform(-12, 2.4, (500, WIDTH))
    out = np.empty((4, *x.shape))
    elementary(x, out)
    np.testing.assert_allclose(out[0], np.exp(x), rtol=1e-13)
    np.testing.assert_allclose(out[1], np.log(x * x), rtol=1e-14, atol=1e-15)
    np.testing.assert_allclose(out[2:], [np.sin(2 * np.pi * x), np.cos(2 * np.pi * x)], atol=1e-12)


@pytest.mark.parametrize("size", [2, 3, 12, 60])
@pytest.mark.parametrize("gap", [0.5, 1e-4])
def test_top_eigenpair_is_found_even_when_nearly_tied(size, gap):
    rng = np.random.default_rng(size)
    bases = [np.linalg.qr(rng.standard_normal((size, size)))[0] for _ in range(WIDTH - 1)]
    bases.append(np.eye(size))  # already diagonal, so there is nothing to reflect
    spectrum = np.append([1, 1 - gap], rng.uniform(0, 0.5, size - 2))
    scales = np.geomspace(1e-12, 1e3, WIDTH)
    matrices = np.stack([s * (b * spectrum) @ b.T for s, b in zip(scales, bases, strict=True)], -1)
    vectors, values = np.zeros((size, WIDTH)), np.zeros((1, WIDTH))
    solve(np.ascontiguousarray(matrices), vectors, values)
    np.testing.assert_allclose(values[0], scales, rtol=1e-9)
    overlaps = [abs(vectors[:, lane] @ basis[:, 0]) for lane, basis in enumerate(bases)]
    np.testing.assert_allclose(overlaps, 1, atol=1e-12)
