"""The miss of a slot, and how a long transfer closes it: by aiming above or below the synchronous orbit.

Longitude is a double integrator of the thrust along the track. The shift in the aim is that of the classical
zero-effort-miss law, which brings the miss and the drift to zero together when the rest of the transfer ends.
"""

import math

from guidance.aim.frame import TargetFrame, along_axes
from guidance.aim.ground_track import raan_of, since_node
from guidance.compiler import flight
from guidance.constants import EARTH_RATE_RAD_S, MU_KM3_S2
from guidance.orbit import Orbit, mean_longitude, mean_motion, orbit_of
from guidance.sky.tracks import Sky
from guidance.table import Table
from guidance.target import Goal, holds_own_longitude, is_over_longitude, wrapped, wrapped_to
from guidance.vectors import clamp

_GAIN = 5.0
"""Of the zero-effort-miss law. Tuned."""
_MOST_SHIFT = 0.2
"""The most that the aim in a is shifted by, as a share. Tuned."""
_DRIFT_UNCERTAINTY = 0.01
"""The share of a predicted drift that may be wrong."""
_LEAST_WAIT = 0.1
"""A miss of fewer radians than this is never waited for."""
_PLAIN = 0.9
"""A transfer is a plain spiral when the change of a is this share of the delta-v left."""


@flight
def slot_angle(table: Table, sky: Sky, frame: TargetFrame, box: Goal, in_gcrf: Orbit) -> float:
    """The target longitude's right ascension in the target's frame, less the Earth's turning since the epoch."""
    angle = math.radians(table.greenwich_deg + table.target_longitude_deg) + sky.origin
    if frame.of_date or not table.true_pole:
        return angle
    # How the two right ascensions differ, where the spacecraft or its mean place is.
    r = along_axes(sky.equator, in_gcrf.r)
    if holds_own_longitude(box):
        return angle + wrapped(math.atan2(in_gcrf.r[1], in_gcrf.r[0]) - math.atan2(r[1], r[0]))
    of_date = orbit_of(r, along_axes(sky.equator, in_gcrf.v))
    return angle + wrapped(mean_longitude(in_gcrf) - mean_longitude(of_date))


@flight
def slot_miss(goal: Goal, orbit: Orbit, t_s: float, drift: float) -> float:
    """How far ahead of the slot the transfer will end, if the spacecraft has `drift` yet to gain on it."""
    if goal.node_share > 0.0:
        place = since_node(orbit) + goal.node_share * raan_of(orbit)
    elif goal.has_longitude or goal.equatorial:
        place = mean_longitude(orbit)
    else:
        place = mean_longitude(orbit) - raan_of(orbit)
    return wrapped_to(place + drift - goal.slot - goal.slot_rate * t_s, goal.slot_cycle)


@flight
def is_in_slot(box: Goal, osculating: Orbit, steered: Orbit, t_s: float) -> bool:
    """A longitude is the spacecraft's own. A phase, or a longitude in inclined operation, is its mean place's."""
    if holds_own_longitude(box) or not box.has_slot:
        return is_over_longitude(box, osculating.r, t_s)
    return abs(slot_miss(box, steered, t_s, 0.0)) <= box.tolerance_longitude


@flight
def is_plain_spiral(goal: Goal, orbit: Orbit, left_km_s: float) -> bool:
    """Whether nearly all that is left is a change of a, which then cannot be shifted to close the miss."""
    return abs(math.sqrt(MU_KM3_S2 / orbit.a_km) - math.sqrt(MU_KM3_S2 / goal.a_km)) > _PLAIN * left_km_s


@flight
def _quickest_move_s(miss: float, a_km: float, thrust_km_s2: float) -> float:
    """From rest to rest, by thrust along the track one way and then the other. It accelerates the phase by 3 f / a."""
    return 2.0 * math.sqrt(abs(miss) * a_km / (3.0 * thrust_km_s2))


@flight
def should_wait(orbit: Orbit, miss: float, drift: float, thrust_km_s2: float, thrusting: bool) -> bool:
    """Whether a coast would close the miss, the long way round if need be, sooner than thrust at the end could."""
    uncertainty = _DRIFT_UNCERTAINTY * abs(drift) + _LEAST_WAIT + orbit.e
    rate = mean_motion(orbit) - EARTH_RATE_RAD_S
    to_go = (-miss if rate > 0.0 else miss) % (2.0 * math.pi)
    by_thrust_s = _quickest_move_s(miss, orbit.a_km, thrust_km_s2)
    return (
        abs(miss) > (uncertainty if thrusting or to_go > math.pi else 0.5 * uncertainty)
        and to_go < abs(rate) * by_thrust_s
    )


@flight
def phasing(goal: Goal, miss: float, left_s: float, thrust_km_s2: float) -> tuple[float, float]:
    """The share by which to raise the aim in a, and the delta-v that the miss would cost by itself."""
    alone_s = _quickest_move_s(miss, goal.a_km, thrust_km_s2)
    shift = _GAIN * miss / (1.5 * EARTH_RATE_RAD_S * (max(left_s, alone_s) + 1.0))
    return clamp(shift, -_MOST_SHIFT, _MOST_SHIFT), thrust_km_s2 * alone_s


@flight
def slot_cost_km_s(goal: Goal, miss: float, thrust_km_s2: float) -> float:
    """The delta-v of the quickest move to the slot, from rest in the geostationary belt. Zero with no longitude."""
    return phasing(goal, wrapped(miss), 0.0, thrust_km_s2)[1] if goal.has_longitude else 0.0
