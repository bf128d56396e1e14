"""The times at which an ephemeris gives the states of a flight, in segments."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ground.loop.rows import MASS, STATE, THRUST, TIME
from ground.truth.constants import EARTH_RATE_RAD_S, MU_KM3_S2
from guidance.records import Floats

_STRONG_KM_S2 = 5e-6
"""Where a stronger engine starts or stops, so does a segment."""
_LEAST_S = 0.002
_LEAST_STEPS = 5
"""In a segment, for the degree of Lagrange's interpolation."""


class Spacing(NamedTuple):
    arc_rad: float
    """Between two states of a circular orbit."""
    sag_km: float
    """The most that the thrust's acceleration times the square of the time between two states may be."""
    spin_rad_s: float = 0.0
    """Of the ephemeris's frame."""


def segments_of(rows: Floats, spacing: Spacing) -> list[Floats]:
    """`rows` is the whole log. Each segment begins at the time at which the one before it ends."""
    push = 1e-3 * rows[:, THRUST] / rows[:, MASS]
    edges = sorted({0, len(rows) - 1, *(np.flatnonzero(np.diff(push > _STRONG_KM_S2)) + 1).tolist()})
    segments = [
        _times(rows[first : last + 1], float(push[first:last].max(initial=1e-12)), spacing)
        for first, last in list(pairwise(edges)) or [(0, 0)]
    ]
    return [times_s for times_s in segments if len(times_s) > 1 or len(segments) == 1]


def _times(rows: Floats, push_km_s2: float, spacing: Spacing) -> Floats:
    """Whole microseconds, spaced smoothly, since a reader may take the nearest states and not those on each side."""
    if rows[-1, TIME] - rows[0, TIME] < _LEAST_S:
        return rows[:1, TIME].round(6)
    r, v = rows[:, STATE][:, :3], rows[:, STATE][:, 3:]
    radius, speed = np.linalg.norm(r, axis=1), np.linalg.norm(v, axis=1)
    spans_s = np.diff(rows[:, TIME])
    # A long step may pass through a perigee that neither of its rows is at.
    lowest = np.maximum(np.minimum(radius[1:], radius[:-1]) - 0.1 * spans_s * speed[1:], 0.3 * radius[1:])
    turn_rad_s = np.maximum(np.sqrt(MU_KM3_S2 / lowest**3) + spacing.spin_rad_s, EARTH_RATE_RAD_S)
    rate = np.maximum(turn_rad_s / spacing.arc_rad, math.sqrt(push_km_s2 / spacing.sag_km))
    count = np.r_[0.0, np.cumsum(rate * spans_s)]
    evenly = np.linspace(0.0, count[-1], max(math.ceil(count[-1]), _LEAST_STEPS) + 1)
    times_s: Floats = np.interp(evenly, count, rows[:, TIME]).round(6)
    return times_s
