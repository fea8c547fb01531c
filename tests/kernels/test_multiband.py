import numpy as np
import pytest

from qsosift.kernels.multiband import joint_grid, merge_segments
from qsosift.kernels.nightly import red_noise_grid
from tests.samples import walk

TAUS, RATIOS = np.geomspace(2, 2000, 8), np.array([0.0, 0.3, 40.0])


@pytest.mark.parametrize("segments", [2, 6, 7, 13])
def test_the_joint_likelihood_equals_dense_algebra(segments):
    time, mag, err = walk(epochs=60).arrays
    time = time.copy()
    time[11] = time[10]  # two bands at one moment
    segment = np.random.default_rng(0).permutation(60) % segments
    mag, noise = mag - 19 + 0.3 * segment, err**2 / np.mean(err**2)
    design, freedom = np.eye(segments)[segment], 60 - segments
    grid = joint_grid(time, mag, noise, segment, segments, TAUS, RATIOS)
    for row, lane in np.ndindex(grid.shape[1:]):
        covariance = RATIOS[row] * np.exp(-np.abs(time[:, None] - time) / TAUS[lane]) + np.diag(
            noise
        )
        inverse = np.linalg.inv(covariance)
        normal = design.T @ inverse @ design
        means = np.linalg.solve(normal, design.T @ inverse @ mag)
        residual = mag - design @ means
        scale = residual @ inverse @ residual / freedom
        volume = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(normal)[1]
        expected = [-0.5 * (freedom * np.log(scale) + volume), scale, *means]
        np.testing.assert_allclose(grid[:, row, lane], expected, rtol=1e-7, atol=1e-9)


def test_one_segment_is_the_one_band_likelihood():
    time, mag, err = walk(epochs=900).arrays
    arrays = time, mag - 19, err**2 / np.mean(err**2)
    joint = joint_grid(*arrays, np.zeros(900, np.int64), 1, TAUS, RATIOS)
    np.testing.assert_allclose(joint, red_noise_grid(*arrays, TAUS, RATIOS), rtol=1e-8, atol=1e-10)


def test_merging_a_sources_segments_is_a_stable_sort_by_time():
    rng, lengths = np.random.default_rng(0), np.array([9, 1, 30, 6, 4, 12])
    time = np.concatenate([np.sort(rng.choice(40.0 + np.arange(40), n, False)) for n in lengths])
    (mag, variance), terms = rng.random((2, len(time))), rng.uniform(0.5, 2, (4, 6))
    less, times, plus, scale = terms.repeat(lengths, axis=1)
    source, number = np.repeat([[0, 0, 0, 0, 1, 2], [0, 1, 2, 3, 0, 0]], lengths, axis=1)
    expected = np.array([time, (mag - less) * times, (variance + plus) * scale, number])
    ends = lengths.cumsum() - lengths, lengths.cumsum()
    found = merge_segments(np.array([0, 4, 5, 6]), ends, (time, mag, variance), tuple(terms))
    np.testing.assert_array_equal(found, expected[:, np.lexsort((time, source))])
