"""The sky for one hour, so that most steps need no series. It depends on the time alone, not on earlier steps."""

import math
from typing import Annotated

from guidance.compiler import flight
from guidance.constants import DAY_S
from guidance.records import Floats
from guidance.sky.equator import equator_of_date
from guidance.sky.moon import moon_position_km
from guidance.sky.sun import sun_for
from guidance.table import Table
from guidance.vectors import X_AXIS, Y_AXIS, Z_AXIS, Vector, load, mix, scale, store, sub

_SPAN_S = 3600.0


class BodyTrack:
    """A body's motion, as a straight line."""

    start_s: float
    position_km: Annotated[Floats, 3]
    velocity_km_s: Annotated[Floats, 3]


class Sky:
    known: int
    sun: BodyTrack
    moon: BodyTrack
    equator: Annotated[Floats, 9]
    """The Earth's axes of date, in GCRF; GCRF's own for a table without `true_pole`."""
    origin: float
    """The right ascension, on those axes, from which the Earth's rotation angle is counted."""


@flight
def reset_sky(sky: Sky) -> None:
    sky.known = 0


@flight
def track_sky(sky: Sky, table: Table, t_s: float) -> None:
    start_s = _SPAN_S * math.floor(t_s / _SPAN_S)
    if sky.known and sky.sun.start_s == start_s:
        return
    sky.known = 1
    days = table.epoch_tt_days + start_s / DAY_S
    span_days = _SPAN_S / DAY_S
    _join(sky.sun, start_s, sun_for(table, start_s), sun_for(table, start_s + _SPAN_S))
    if table.moon_gravity:
        _join(sky.moon, start_s, moon_position_km(days), moon_position_km(days + span_days))
    axes, sky.origin = equator_of_date(days + 0.5 * span_days) if table.true_pole else ((X_AXIS, Y_AXIS, Z_AXIS), 0.0)
    for k in range(3):
        store(sky.equator, 3 * k, axes[k])


@flight
def _join(track: BodyTrack, start_s: float, first: Vector, last: Vector) -> None:
    track.start_s = start_s
    store(track.position_km, 0, first)
    store(track.velocity_km_s, 0, scale(1.0 / _SPAN_S, sub(last, first)))


@flight
def position_at(track: BodyTrack, t_s: float) -> Vector:
    return mix(1.0, load(track.position_km, 0), t_s - track.start_s, load(track.velocity_km_s, 0))


@flight
def pole_of(sky: Sky) -> Vector:
    return load(sky.equator, 6)
