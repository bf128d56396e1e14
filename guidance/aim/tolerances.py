"""How near is near enough: for arrival, and for steering, which may have to do better."""

import math
from typing import NamedTuple

from guidance.aim.ground_track import km_per_radian
from guidance.compiler import flight
from guidance.constants import DAY_S, EARTH_RADIUS_KM, J2
from guidance.sky import equator
from guidance.table import FREE, Table
from guidance.target import Goal, holds_own_longitude

_LEAST_BOX = 0.25
"""However poor the navigation, the box is not narrowed to less than this share."""

# A slot's half width is shared among the miss of the mean longitude, the daily swing of 2 e, and three days of drift.
# The rest is for the pull of the Earth's shape along the geostationary belt.
_FOR_MISS, _FOR_SWING, _FOR_DRIFT = 0.25, 0.35, 0.2
_DRIFT_S = 3.0 * DAY_S
_LEAST_A_KM, _LEAST_E = 0.1, 5e-5  # The board's model of the belt is no better.


class Tolerances(NamedTuple):
    """The angles are in radians."""

    a_km: float
    e: float
    i: float
    angle: float
    node: float
    slot: float


@flight
def of_table(table: Table) -> Tolerances:
    i = math.radians(table.tolerance_i_deg)
    angle = math.radians(table.tolerance_angle_deg)
    node_deg = table.tolerance_node_deg if table.tolerance_node_deg > 0.0 else table.tolerance_angle_deg
    node_deg = node_deg if table.target_local_time_h == FREE else 0.25 * table.tolerance_local_time_min
    slot_deg = table.tolerance_longitude_deg if table.target_phase_deg == FREE else table.tolerance_phase_deg
    slot = math.radians(slot_deg)
    if table.target_revolutions > 0:
        slot = table.tolerance_ground_track_km / km_per_radian(table)
    return Tolerances(table.tolerance_a_km, table.tolerance_e, i, angle, math.radians(node_deg), slot)


@flight
def with_frame_error(uncertainty: Tolerances, table: Table, goal: Goal, of_date: int) -> Tolerances:
    """The navigation's uncertainty, and what the error of the board's own pole adds to it."""
    swing = equator.ERROR_RAD * 2.0 * J2 * table.true_pole * table.mean_elements  # Of a mean orbit, as a share.
    tilt = equator.ERROR_RAD * of_date
    sin_i = goal.sin_i if goal.has_i else math.sin(math.radians(table.start_i_deg))
    angle = tilt * (1.0 if goal.equatorial else 1.0 + 1.0 / max(sin_i, 1e-3)) * max(goal.has_node, goal.has_apse)
    a_km = uncertainty.a_km + swing * EARTH_RADIUS_KM
    slot = uncertainty.slot + (0.0 if goal.has_longitude else angle)
    return Tolerances(
        a_km, uncertainty.e + swing, uncertainty.i + tilt, uncertainty.angle + angle, uncertainty.node + angle, slot
    )


@flight
def narrowed(box: Tolerances, uncertainty: Tolerances) -> Tolerances:
    """So that the truth is in the box when the estimate is in this."""
    a_km = _less(box.a_km, uncertainty.a_km)
    e = _less(box.e, uncertainty.e)
    i = _less(box.i, uncertainty.i)
    angle = _less(box.angle, uncertainty.angle)
    node = _less(box.node, uncertainty.node)
    return Tolerances(a_km, e, i, angle, node, _less(box.slot, uncertainty.slot))


@flight
def _less(tolerance: float, uncertainty: float) -> float:
    return max(tolerance - uncertainty, _LEAST_BOX * tolerance)


@flight
def has_room_for(uncertainty: Tolerances, table: Table, goal: Goal) -> bool:
    """Whether `narrowed` allows for the uncertainty that matters, and a slot's drift is known to its tolerance."""
    box = of_table(table)
    shares = max(
        goal.has_a * uncertainty.a_km / box.a_km, goal.has_e * uncertainty.e / box.e, goal.has_i * uncertainty.i / box.i
    )
    shares = max(
        shares, uncertainty.angle / box.angle, uncertainty.node / box.node, goal.has_slot * uncertainty.slot / box.slot
    )
    return shares <= 1.0 - _LEAST_BOX and not (
        goal.settles and uncertainty.a_km > 4.0 * _drift_tolerance_km(table, goal)
    )


@flight
def for_steering(box: Tolerances, table: Table, goal: Goal) -> Tolerances:
    if not goal.settles:
        return box
    slot = of_table(table).slot
    e = min(box.e, max(0.5 * _FOR_SWING * slot, _LEAST_E)) if holds_own_longitude(goal) else box.e
    return Tolerances(min(box.a_km, _drift_tolerance_km(table, goal)), e, box.i, box.angle, box.node, _FOR_MISS * slot)


@flight
def _drift_tolerance_km(table: Table, goal: Goal) -> float:
    rate = _FOR_DRIFT * of_table(table).slot / _DRIFT_S
    return max(rate * table.target_a_km / (1.5 * goal.slot_rate), _LEAST_A_KM)


@flight
def set_tolerances(goal: Goal, tolerances: Tolerances) -> None:
    goal.tolerance_a_km = tolerances.a_km
    goal.tolerance_e = tolerances.e
    goal.tolerance_i = tolerances.i
    goal.tolerance_angle = tolerances.angle
    goal.tolerance_node = tolerances.node
    goal.tolerance_longitude = tolerances.slot
