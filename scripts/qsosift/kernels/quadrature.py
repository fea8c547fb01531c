"""Quantiles of a posterior in two parameters, by nested midpoint rules on adaptive windows.

Each row of fixed x gets its own window in y, so a narrow or curved ridge is always resolved.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from qsosift.arrays import Floats
from qsosift.kernels.jit import helper, routine
from qsosift.kernels.lanes import WIDTH, zeros
from qsosift.kernels.reductions import largest, place_of_largest, span_above

# fill_row(x, array of y, data, out) writes the log-posterior at each y.
RowFiller = Callable[[float, Floats, Any, Floats], None]
Window = tuple[float, float]

QUANTILES = (0.158655, 0.5, 0.841345)
_ROWS = 24
_CELLS = 32  # a multiple of the lane count
_DEPTH = 10.0  # density below exp(-_DEPTH) of the peak is left out
_MAX_MOVES = 16
_NODES = np.polynomial.chebyshev.chebpts1(WIDTH)
_NODES_TO_CELLS = np.vander((2 * np.arange(_CELLS) + 1) / _CELLS - 1, WIDTH) @ np.linalg.inv(
    np.vander(_NODES)
)


def posterior_integrator(fill_row: RowFiller, smooth_width: float) -> Callable[..., Floats]:
    """Compile `integrate(x window, y window, x bounds, y bounds, data)`.

    It returns the QUANTILES of x and of y, as two rows. The windows are first guesses.
    Across `smooth_width` in y the log-posterior is a low polynomial, so few nodes fill all cells.
    """

    @helper
    def fill_cells(x: float, window: Window, data: Any, out: Floats) -> None:
        narrow = window[1] - window[0] < smooth_width
        nodes, values = zeros(WIDTH if narrow else _CELLS), zeros(_CELLS)
        for k in range(len(nodes)):
            nodes[k] = (
                _midpoint(window, _NODES[k] / 2, 1) if narrow else _midpoint(window, k, _CELLS)
            )
        fill_row(x, nodes, data, values)
        for cell in range(_CELLS):
            out[cell] = 0.0 if narrow else values[cell]
            for k in range(WIDTH if narrow else 0):
                out[cell] += _NODES_TO_CELLS[cell, k] * values[k]

    @helper
    def settle_row(x: float, window: Window, bounds: Window, data: Any, out: Floats) -> Window:
        for _ in range(_MAX_MOVES):
            used = window
            fill_cells(x, used, data, out)
            window, settled = _adjust(out, used, bounds)
            if settled:
                break
        return used

    @helper
    def integrate(
        x_window: Window, y_window: Window, x_bounds: Window, y_bounds: Window, data: Any
    ) -> Floats:
        density, row_windows = zeros((_ROWS, _CELLS)), zeros((_ROWS, 2))
        marginal = zeros(_ROWS)
        x_window, first_row = _clip(x_window, x_bounds), _clip(y_window, y_bounds)
        for _ in range(_MAX_MOVES):
            used = x_window
            y_window, peak = first_row, 0.0
            for row in range(_ROWS):
                x = _midpoint(used, row, _ROWS)
                low, high = settle_row(x, y_window, y_bounds, data, density[row])
                row_windows[row, 0], row_windows[row, 1] = low, high
                # The ridge will probably move on as it did from the last row.
                last_peak, peak = (
                    peak,
                    _midpoint((low, high), place_of_largest(density[row]), _CELLS),
                )
                drift = peak - last_peak if row else 0.0
                y_window = _recentre(density[row], (low + drift, high + drift), y_bounds, 4)
                marginal[row] = _normalise(density[row]) + math.log(high - low)
            x_window, settled = _adjust(marginal, used, x_bounds)
            if settled:
                break
        _normalise(marginal)

        result = zeros((2, len(QUANTILES)))
        for k, level in enumerate(QUANTILES):
            result[0, k] = _histogram_quantile(level, marginal, used)
            result[1, k] = _mixture_quantile(level, marginal, density, row_windows)
        return result

    return integrate


@helper
def _midpoint(window: Window, cell: float, cells: int) -> float:
    return window[0] + (cell + 0.5) * (window[1] - window[0]) / cells


@helper
def _clip(window: Window, bounds: Window) -> Window:
    """Cut a window to the bounds, leaving at least a tenth of its width."""
    least = 0.1 * min(window[1] - window[0], bounds[1] - bounds[0])
    low = min(max(window[0], bounds[0]), bounds[1] - least)
    return low, max(min(window[1], bounds[1]), low + least)


@routine
def _recentre(log_density: Floats, window: Window, bounds: Window, margin: int) -> Window:
    """The occupied cells and a margin of cells on either side."""
    first, last = span_above(log_density, _DEPTH)
    cells = len(log_density)
    padded = _midpoint(window, first - margin, cells), _midpoint(window, last + margin, cells)
    return _clip(padded, bounds)


@routine
def _adjust(log_density: Floats, window: Window, bounds: Window) -> tuple[Window, bool]:
    """Widen a window that cuts off mass, and narrow one that is mostly empty."""
    first, last = span_above(log_density, _DEPTH)
    cells, width = len(log_density), window[1] - window[0]
    cut_below = first == 0 and window[0] > bounds[0]
    cut_above = last == cells - 1 and window[1] < bounds[1]
    low, high = _recentre(log_density, window, bounds, 1)
    if cut_below or cut_above:
        return _clip((low - width * cut_below, high + width * cut_above), bounds), False
    return (low, high), last - first + 1 >= cells // 2


@routine
def _normalise(log_density: Floats) -> float:
    """Turn log-densities into probabilities, in place. Returns the log of their former sum."""
    peak = largest(log_density)
    mass = 0.0
    for cell in range(len(log_density)):
        log_density[cell] = math.exp(log_density[cell] - peak)
        mass += log_density[cell]
    for cell in range(len(log_density)):
        log_density[cell] /= mass
    return peak + math.log(mass)


@helper
def _histogram_quantile(level: float, histogram: Floats, window: Window) -> float:
    cell = 0
    while cell < len(histogram) - 1 and histogram[cell] < level:
        level -= histogram[cell]
        cell += 1
    return _midpoint(window, cell - 0.5 + level / histogram[cell], len(histogram))


@helper
def _mixture_quantile(level: float, weights: Floats, histograms: Floats, windows: Floats) -> float:
    """The quantile of a weighted mixture of histograms, by bisection."""
    cells = histograms.shape[1]
    below = zeros((len(weights), cells + 1))
    low, high = np.inf, -np.inf
    for row in range(len(weights)):
        low, high = min(low, windows[row, 0]), max(high, windows[row, 1])
        for cell in range(cells):
            below[row, cell + 1] = below[row, cell] + histograms[row, cell]
    for _ in range(24):
        middle, mass = 0.5 * (low + high), 0.0
        for row in range(len(weights)):
            fraction = (middle - windows[row, 0]) / (windows[row, 1] - windows[row, 0])
            position = min(max(fraction, 0.0), 1.0) * cells
            cell = min(int(position), cells - 1)
            mass += weights[row] * (below[row, cell] + (position - cell) * histograms[row, cell])
        low, high = (middle, high) if mass < level else (low, middle)
    return 0.5 * (low + high)
