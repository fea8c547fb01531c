import numpy as np
import pytest

from qsosift.kernels.eigen import top_eigenpair, workspace
from qsosift.kernels.jit import kernel
from qsosift.kernels.lane_math import exp, log, sincos
from qsosift.kernels.lanes import WIDTH, aligned_zeros, as_lanes, integer_zeros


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


@kernel
def allocate(rows):
    return aligned_zeros((2, rows)), integer_zeros(rows)


def test_allocated_arrays_are_zero_and_aligned():
    floats, integers = allocate(5)
    np.testing.assert_array_equal(floats, np.zeros((2, 5, WIDTH)), strict=True)
    np.testing.assert_array_equal(integers, np.zeros(5, np.int64), strict=True)
    assert floats.ctypes.data % 64 == 0
    with pytest.raises(ValueError, match="negative"):
        allocate(-1)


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


@pytest.mark.parametrize("hidden", [False, True])
def test_stopping_early_at_low_rank_cannot_lose_the_top_eigenpair(hidden):
    """A hidden eigenvector has no weight in the last rows, where the reduction starts."""
    rng, size = np.random.default_rng(0), 20
    factors = rng.standard_normal((WIDTH, size, size)) * 0.05 ** np.arange(size)
    if hidden:
        factors[:, 3:, 0] = factors[:, :3, 1:] = 0
        factors[:, :3, 0] += 5
    matrices = factors @ factors.swapaxes(1, 2)
    vectors, values = np.zeros((size, WIDTH)), np.zeros((1, WIDTH))
    solve(np.ascontiguousarray(matrices.T), vectors, values)
    spectra, bases = np.linalg.eigh(matrices)
    np.testing.assert_allclose(values[0], spectra[:, -1], rtol=1e-9)
    np.testing.assert_allclose(abs(vectors.T), abs(bases[:, :, -1]), atol=1e-7)
