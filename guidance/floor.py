"""The perigee floor, applied to whatever direction a law or the endgame chooses."""

import math

from guidance.compiler import flight
from guidance.constants import EARTH_RADIUS_KM
from guidance.orbit import Orbit, perigee_km, perigee_rate
from guidance.table import Table
from guidance.target import Aim, Goal
from guidance.vectors import ZERO, Vector, clamp, dot, mix, norm, reject, unit

_CUSHION_KM = 30.0  # J2 swings a low osculating perigee by up to about this much.
_BRAKING_S = 600.0
_BRAKING_STEPS = 5.0
_RECOVERY = 0.3  # Under the cushion, at most this share of the thrust goes to raising the perigee.


@flight
def above_floor(table: Table, goal: Goal, aim: Aim, orbit: Orbit, direction: Vector, thrust_km_s2: float) -> Vector:
    """The unit vector nearest to `direction` that lets the perigee approach the floor no faster than exponentially."""
    floor_km = EARTH_RADIUS_KM + table.min_perigee_altitude_km
    cushion_km = _CUSHION_KM
    if goal.has_a and goal.has_e:
        cushion_km = clamp(0.5 * (aim.a_km * (1.0 - aim.e) - floor_km), 0.0, _CUSHION_KM)
    room_km = perigee_km(orbit) - floor_km - cushion_km
    rate = perigee_rate(orbit)
    reach_km = norm(rate) * thrust_km_s2 * max(_BRAKING_S, _BRAKING_STEPS * table.step_s)
    if room_km >= reach_km or reach_km < 1e-9:
        return direction
    up = unit(rate, ZERO)
    least = min(-room_km / reach_km, _RECOVERY)
    if dot(direction, up) >= least:
        return direction
    sideways = unit(reject(direction, up), orbit.normal)
    return mix(least, up, math.sqrt(1.0 - least * least), sideways)
