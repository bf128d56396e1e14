"""Station-keeping in low orbit, and on any other inclined one.

Drag is made up as it acts. The RAAN, or the local time of the ascending node (LTAN), is held through the inclination:
given a month, J2 turns a small change of that into any change of RAAN, for far less than thrust on the RAAN costs.
"""

import math

from guidance.aim.aiming import Aiming
from guidance.aim.leeway import leeway_of
from guidance.compiler import flight
from guidance.constants import DAY_S
from guidance.context import StepContext
from guidance.setpoint import Setpoint
from guidance.steer.correction_loop import (
    conclude,
    count_thrust,
    counts_as_equatorial,
    is_on_station,
    may_correct,
    observe,
    schedule_burn,
    start_loop,
)
from guidance.steer.corrections.burn_scheduler import NO_BURN, USUAL_CUT_OFF, BurnPolicy, set_triggers
from guidance.steer.corrections.deadbands import beyond
from guidance.steer.corrections.elements import INCLINATION
from guidance.steer.corrections.pairs import Pair
from guidance.steer.corrections.relative_motion import relative_rates
from guidance.steer.corrections.situation import Situation, end_from, targets_node
from guidance.steer.modes.station_keeping.common import demand_vector, hold_in_plane
from guidance.steer.steering import Steering, Thrust
from guidance.table import Table
from guidance.target import Goal
from guidance.vectors import clamp

SMOOTHING_S = DAY_S
"""On station there is time to smooth the tesseral terms, whose period is a day, out of the eccentricity and plane."""
_NODE_HORIZON_S = 30.0 * DAY_S
"""The time in which the inclination is to close a miss of the RAAN. Tuned."""
_INCLINATION_ROOM = 0.5
"""The share of the inclination's tolerance that the RAAN's control may use. Tuned."""
_NODE_ROOM = 0.65
"""Beyond this share of its tolerance, the RAAN is corrected by thrust as well. Tuned."""
_DIFFERENCE_RAD = 1e-3
"""The step in inclination by which the slope of the nodal rate is found."""


class LeoStationKeeping:
    """Its memory is the correction loop's."""


@flight
def applies(steering: Steering, table: Table, aiming: Aiming, now: StepContext, is_active: bool) -> bool:
    loop = steering.corrections
    return is_on_station(loop, now) and not counts_as_equatorial(loop, aiming.box, now)


@flight
def activate(state: LeoStationKeeping, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> None:
    start_loop(steering.corrections, table, aiming, now)


@flight
def update(state: LeoStationKeeping, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> Setpoint:
    loop = steering.corrections
    at = observe(loop, table, aiming, now)
    burn = NO_BURN
    if may_correct(loop, table, at, now, on_station=True):
        set_triggers(loop.scheduler, aiming, at)
        hold_in_plane(loop, table, at)
        demand_vector(loop.filter.demand, INCLINATION, plane_correction(aiming.box, at), at)
        policy = BurnPolicy(USUAL_CUT_OFF, is_on_leg=False, leg_left_s=0.0)
        burn = schedule_burn(loop, steering.switching, table, aiming.box, at, now, policy)
    return conclude(loop, table, aiming.box, at, now, burn, SMOOTHING_S)


@flight
def note_thrust(
    state: LeoStationKeeping, steering: Steering, table: Table, aiming: Aiming, now: StepContext, thrust: Thrust
) -> None:
    count_thrust(steering.corrections, table, aiming.box, now, thrust.direction, thrust.on_time_s)


@flight
def plane_correction(box: Goal, at: Situation) -> Pair:
    """The changes of inclination and of RAAN that thrust is to make, in km/s."""
    motion, i = at.motion, at.start.i
    end = end_from(at, at.start)
    if not targets_node(at):
        return motion.speed_km_s * (end.i - i), 0.0
    wanted_i = end.i
    rate = relative_rates(motion, end.speed_km_s, motion.end_e, i).node
    slope = (relative_rates(motion, end.speed_km_s, motion.end_e, i + _DIFFERENCE_RAD).node - rate) / _DIFFERENCE_RAD
    if slope > 0.0:
        miss = beyond(at.node.gap - rate * _NODE_HORIZON_S, at.node.deadband)
        wanted_i = i + miss / (slope * _NODE_HORIZON_S)
        if box.has_i:
            room = leeway_of(box.tolerance_i, motion.speed_km_s, _INCLINATION_ROOM)
            wanted_i = clamp(wanted_i, box.i - room, box.i + room)
    raan_change = math.sin(i) * beyond(at.node.gap, _NODE_ROOM * box.tolerance_node)
    return motion.speed_km_s * (wanted_i - i), motion.speed_km_s * raan_change
