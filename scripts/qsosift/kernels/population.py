"""The loops of the population fit: likelihood grids, their integrals, and covariance look-ups."""

import math

import numpy as np
from numpy.typing import NDArray

from qsosift.arrays import Floats
from qsosift.kernels.jit import kernel
from qsosift.kernels.kalman_filter import chi_squared, decays, likelihood_terms
from qsosift.kernels.lane_math import log
from qsosift.kernels.lanes import WIDTH, as_lanes, zeros

_REACH = 6.0  # standard deviations of a Gaussian that are summed


@kernel
def car1_grid(time: Floats, mag: Floats, weight: Floats, taus: Floats, sigma2s: Floats) -> Floats:
    """[tau, sigma^2]: ln(likelihood) with the mean integrated out, less a constant.

    `weight` is the inverse noise variance, and `sigma2s` has rows of WIDTH values.
    """
    result, rates = zeros((len(taus), sigma2s.size)), as_lanes(sigma2s)
    for row in range(len(taus)):
        decay = decays(time, taus[row])
        for group in range(len(rates)):
            state, log_det = likelihood_terms(mag, weight, decay, rates[group] * (taus[row] / 2))
            deviance = chi_squared(state) + log_det + log(state.one_one)
            for lane in range(WIDTH):
                result[row, group * WIDTH + lane] = -0.5 * deviance[lane]
    return result


@kernel
def gaussian_moments(
    codes: NDArray[np.uint16],
    values: Floats,
    centres: Floats,
    row_width: float,
    column_width: float,
    tilt: float,
) -> Floats:
    """[grid, 2, 6]: sums of 1, u, v, u^2, v^2 and uv under a Gaussian, with the grid and without.

    Grid k holds `values[codes[k]]`, and continues beyond its edges with their values. All lengths
    are in cells. u is the row less `centres[k, 0]`, and v the column less `centres[k, 1]` and less
    `tilt` times u. They are independent, with the given standard deviations.
    """
    count, rows, columns = codes.shape
    sums = zeros((count, 2, 6))
    half_rows, half_columns = int(_REACH * row_width) + 1, int(_REACH * column_width) + 1
    curvature = math.exp(-1 / column_width**2)
    for k in range(count):
        middle = math.floor(centres[k, 0] + 0.5)
        for row in range(middle - half_rows, middle + half_rows + 1):
            u, line = row - centres[k, 0], min(max(row, 0), rows - 1)
            centre = centres[k, 1] + tilt * u
            first = math.floor(centre + 0.5) - half_columns
            v = first - centre
            # Each weight follows from the last, which spares an exponential in every cell.
            weight = math.exp(-0.5 * ((u / row_width) ** 2 + (v / column_width) ** 2))
            ratio = math.exp(-(v + 0.5) / column_width**2)
            with0 = with1 = with2 = bare0 = bare1 = bare2 = 0.0
            for column in range(first, first + 2 * half_columns + 1):
                term = weight * values[codes[k, line, min(max(column, 0), columns - 1)]]
                with0, with1, with2 = with0 + term, with1 + term * v, with2 + term * v * v
                bare0, bare1, bare2 = bare0 + weight, bare1 + weight * v, bare2 + weight * v * v
                weight, ratio, v = weight * ratio, ratio * curvature, v + 1
            for side in range(2):
                zeroth, linear, square = (bare0, bare1, bare2) if side else (with0, with1, with2)
                sums[k, side, 0] += zeroth
                sums[k, side, 1] += zeroth * u
                sums[k, side, 2] += linear
                sums[k, side, 3] += zeroth * u * u
                sums[k, side, 4] += square
                sums[k, side, 5] += linear * u
    return sums


@kernel
def interpolate_lags(first: Floats, second: Floats, table: Floats) -> Floats:
    """[term, i, j]: `table[lag, term]` at the lag between two times, which count its rows."""
    result = zeros((table.shape[1], len(first), len(second)))
    for i in range(len(first)):
        for j in range(len(second)):
            lag = abs(first[i] - second[j])
            row = min(int(lag), len(table) - 2)
            for term in range(table.shape[1]):
                below = table[row, term]
                result[term, i, j] = below + (lag - row) * (table[row + 1, term] - below)
    return result
