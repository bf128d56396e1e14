"""The least of a function of one variable: by the paper's function approximation, or by trying every point."""

import math
from collections.abc import Callable

import numpy as np

Function = Callable[[float], float]
Search = Callable[[Function, float, float, float], float]
"""Takes the function, the ends of the range and a guess between them."""

TOLERANCE_S = 0.05
GRID_S = 10.0

_MAX_TRIES = 60


def by_parabolas(function: Function, low: float, middle: float, high: float) -> float:
    """Fit a parabola to three points, try its lowest point, and keep the three that still enclose the least."""
    points = [(x, function(x)) for x in (low, middle, high)]
    for _ in range(_MAX_TRIES):
        (x0, y0), (x1, y1), (x2, y2) = points
        if x2 - x0 < TOLERANCE_S:
            break
        if y1 > min(y0, y2):  # Nothing is enclosed yet, so close in on the lower end.
            ends = points[:2] if y0 < y2 else points[1:]
            x = 0.5 * (ends[0][0] + ends[1][0])
            points = [ends[0], (x, function(x)), ends[1]]
            continue
        before, after = (x1 - x0) * (y2 - y1), (x2 - x1) * (y0 - y1)
        if math.isinf(before + after):
            x = 0.5 * (x1 + (x0 if math.isinf(y0) else x2))
        else:
            x = x1 + 0.5 * ((x2 - x1) * after - (x1 - x0) * before) / (before + after) if before + after > 0.0 else x1
        if abs(x - x1) < TOLERANCE_S:
            break
        four = sorted([*points, (x, function(x))])
        points = four[:3] if four[1][1] <= four[2][1] else four[1:]
    return min(points[1], *points, key=lambda point: point[1])[0]


def exhaustively(function: Function, low: float, _middle: float, high: float) -> float:
    """What the paper compares its method with."""
    return min(np.arange(low, high, GRID_S).tolist(), key=function, default=low)
