"""Passes through the IADC's protected region: within 200 km of the geostationary height and 15 degrees of latitude."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ground.loop.rows import STATE, TIME
from ground.scenario.windows import Span
from ground.truth.constants import EARTH_RADIUS_KM
from ground.truth.frames import OF_DATE, ElementFrame
from ground.truth.timescales import Epoch
from ground.truth.track import Track
from guidance.records import Floats

_RADIUS_KM = 42164.0
_HALF_WIDTH_KM = 200.0
LOWEST_ALTITUDE_KM = _RADIUS_KM - _HALF_WIDTH_KM - EARTH_RADIUS_KM
_SINE = math.sin(math.radians(15.0))
_RATE_MARGIN = 1.5
"""Between two rows, a distance is taken to change at no more than so many times its higher rate at either."""
_HALVINGS = 10
"""The shortest pass that is found is a thousandth of the time between two rows: a few seconds."""


def belt_crossings(epoch: Epoch, rows: Floats, kept_s: Sequence[Span]) -> int:
    """Each is an entry and an exit, so a start or an arrival inside the region is none.

    `kept_s` has the start and the end of each stretch of station-keeping, whose passes are not the transfer's.
    """
    is_high = np.linalg.norm(rows[:, STATE][:, :3], axis=1).max() > 0.9 * _RADIUS_KM
    if not is_high or rows[-1, TIME] == rows[0, TIME]:
        return 0
    times_s, is_inside = _sampled(epoch, rows, kept_s)
    edges = np.flatnonzero(np.diff(is_inside))[int(is_inside[0]) :]
    entries_s = times_s[edges[: len(edges) // 2 * 2 : 2]]
    return int(_is_on_the_way(entries_s, kept_s).sum())


def _is_on_the_way(times_s: Floats, kept_s: Sequence[Span]) -> NDArray[np.bool_]:
    return np.asarray(np.searchsorted(np.ravel(kept_s), times_s, "right") % 2 == 0)


def _sampled(epoch: Epoch, rows: Floats, kept_s: Sequence[Span]) -> tuple[Floats, NDArray[np.bool_]]:
    """Whether it is inside, at the rows' times and wherever it might have gone in or out unseen between two."""
    track = Track(epoch, rows[:, TIME], rows[:, STATE])
    pole = ElementFrame(OF_DATE, epoch).to_gcrf(0.5 * rows[-1, TIME], np.eye(6)[2])[:3]
    first = _depths(rows[:, TIME], rows[:, STATE], pole)
    samples, starts, ends = [first], first[:-1], first[1:]
    for _ in range(_HALVINGS):
        unsure = _may_have_an_edge(starts, ends) & _is_on_the_way(starts[:, 0], kept_s)
        starts, ends = starts[unsure], ends[unsure]
        times_s = 0.5 * (starts[:, 0] + ends[:, 0])
        samples.append(_depths(times_s, track.states(times_s), pole))
        starts, ends = np.vstack([starts, samples[-1]]), np.vstack([samples[-1], ends])
    found = np.vstack(samples)
    found = found[np.argsort(found[:, 0])]
    return found[:, 0], found[:, 1:3].min(axis=1) >= 0.0


def _depths(times_s: Floats, states: Floats, pole: Floats) -> Floats:
    """Rows of the time, the depth in km inside the bounds of height and of latitude, and the most rate of each."""
    r, v = states[:, :3], states[:, 3:]
    radius = np.linalg.norm(r, axis=1)
    climb = np.abs((r * v).sum(axis=1)) / radius
    in_height = _HALF_WIDTH_KM - np.abs(radius - _RADIUS_KM)
    in_latitude = _SINE * radius - np.abs(r @ pole)
    return np.column_stack([times_s, in_height, in_latitude, climb, _SINE * climb + np.abs(v @ pole)])


def _may_have_an_edge(starts: Floats, ends: Floats) -> NDArray[np.bool_]:
    """For each span, whether it may be inside the region for a part of its time, and outside it for another."""
    reach_km = _RATE_MARGIN * np.maximum(starts[:, 3:], ends[:, 3:]) * (ends[:, :1] - starts[:, :1])
    before, after = starts[:, 1:3], ends[:, 1:3]
    may_enter = (before + after + reach_km > 0.0).all(axis=1)
    may_leave = (before + after - reach_km < 0.0).any(axis=1)
    return np.asarray(may_enter & may_leave)
