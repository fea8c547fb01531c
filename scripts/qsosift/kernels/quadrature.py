"""Quantiles of a posterior in two parameters, by nested midpoint rules on adaptive windows.

Each row of fixed x gets its own window in y, so a narrow or curved ridge is always resolved.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from qsosift.arrays import Floats
from qsosift.kernels.jit import helper

# fill_row(x, array of y, data, out) writes the log-posterior at each y.
RowFiller = Callable[[float, Floats, Any, Floats], None]
Window = tuple[float, float]

QUANTILES = (0.158655, 0.5, 0.841345)
_ROWS = 32
_CELLS = 24  # a multiple of the lane count
_DEPTH = 10.0  # density below exp(-_DEPTH) of the peak is left out
_MAX_MOVES = 16


def posterior_integrator(fill_row: RowFiller) -> Callable[..., Floats]:
    """Compile `integrate(x window, y window, x bounds, y bounds, data)`.

    It returns the QUANTILES of x and of y, as two rows. The windows are first guesses.
    """

    @helper
    def settle_row(x: float, window: Window, bounds: Window, data: Any, out: Floats) -> Window:
        nodes = np.empty(_CELLS)
        for _ in range(_MAX_MOVES):
            used = window
            for cell in range(_CELLS):
                nodes[cell] = _midpoint(used, cell, _CELLS)
            fill_row(x, nodes, data, out)
            window, settled = _adjust(out, used, bounds)
            if settled:
                break
        return used

    @helper
    def integrate(
        x_window: Window, y_window: Window, x_bounds: Window, y_bounds: Window, data: Any
    ) -> Floats:
        density, row_windows = np.empty((_ROWS, _CELLS)), np.empty((_ROWS, 2))
        marginal = np.empty(_ROWS)
        x_window, y_window = _clip(x_window, x_bounds), _clip(y_window, y_bounds)
        for _ in range(_MAX_MOVES):
            used = x_window
            for row in range(_ROWS):
                x = _midpoint(used, row, _ROWS)
                low, high = settle_row(x, y_window, y_bounds, data, density[row])
                row_windows[row, 0], row_windows[row, 1] = low, high
                y_window = _recentre(density[row], (low, high), y_bounds)
                marginal[row] = _normalise(density[row]) + math.log(high - low)
            x_window, settled = _adjust(marginal, used, x_bounds)
            if settled:
                break
        _normalise(marginal)

        result = np.empty((2, len(QUANTILES)))
        for k, level in enumerate(QUANTILES):
            result[0, k] = _quantile(level, np.ones(1), marginal.reshape(1, -1), np.array([used]))
            result[1, k] = _quantile(level, marginal, density, row_windows)
        return result

    return integrate


@helper
def _midpoint(window: Window, cell: int, cells: int) -> float:
    return window[0] + (cell + 0.5) * (window[1] - window[0]) / cells


@helper
def _clip(window: Window, bounds: Window) -> Window:
    return max(window[0], bounds[0]), min(window[1], bounds[1])


@helper
def _occupied(log_density: Floats) -> tuple[int, int]:
    floor = log_density.max() - _DEPTH
    first, last = 0, len(log_density) - 1
    while log_density[first] < floor:
        first += 1
    while log_density[last] < floor:
        last -= 1
    return first, last


@helper
def _recentre(log_density: Floats, window: Window, bounds: Window, margin: int = 3) -> Window:
    """The occupied cells and a margin of cells on either side."""
    first, last = _occupied(log_density)
    cells = len(log_density)
    padded = _midpoint(window, first - margin, cells), _midpoint(window, last + margin, cells)
    return _clip(padded, bounds)


@helper
def _adjust(log_density: Floats, window: Window, bounds: Window) -> tuple[Window, bool]:
    """Widen a window that cuts off mass, and narrow one that is mostly empty."""
    first, last = _occupied(log_density)
    cells, width = len(log_density), window[1] - window[0]
    cut_below = first == 0 and window[0] > bounds[0]
    cut_above = last == cells - 1 and window[1] < bounds[1]
    low, high = _recentre(log_density, window, bounds, 1)
    if cut_below or cut_above:
        return _clip((low - width * cut_below, high + width * cut_above), bounds), False
    return (low, high), last - first + 1 >= cells // 2


@helper
def _normalise(log_density: Floats) -> float:
    """Turn log-densities into probabilities, in place. Returns the log of their former sum."""
    peak = log_density.max()
    mass = 0.0
    for cell in range(len(log_density)):
        log_density[cell] = math.exp(log_density[cell] - peak)
        mass += log_density[cell]
    for cell in range(len(log_density)):
        log_density[cell] /= mass
    return peak + math.log(mass)


@helper
def _quantile(level: float, weights: Floats, histograms: Floats, windows: Floats) -> float:
    """The quantile of a weighted mixture of histograms, by bisection."""
    cells = histograms.shape[1]
    below = np.zeros((len(weights), cells + 1))
    for row in range(len(weights)):
        for cell in range(cells):
            below[row, cell + 1] = below[row, cell] + histograms[row, cell]
    low, high = windows.min(), windows.max()
    for _ in range(30):
        middle, mass = 0.5 * (low + high), 0.0
        for row in range(len(weights)):
            fraction = (middle - windows[row, 0]) / (windows[row, 1] - windows[row, 0])
            position = min(max(fraction, 0.0), 1.0) * cells
            cell = min(int(position), cells - 1)
            mass += weights[row] * (below[row, cell] + (position - cell) * histograms[row, cell])
        low, high = (middle, high) if mass < level else (low, middle)
    return 0.5 * (low + high)
