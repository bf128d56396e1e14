"""Reaches a node or a slot that moves, by waiting in a drift orbit. It also regains a station that has been lost."""

import math

from guidance.aim.aiming import Aiming
from guidance.compiler import flight
from guidance.context import StepContext
from guidance.orbit import Orbit, inclination_of
from guidance.setpoint import Setpoint
from guidance.steer.correction_loop import (
    conclude,
    count_thrust,
    may_correct,
    may_review,
    observe,
    schedule_burn,
    start_loop,
)
from guidance.steer.corrections.burn_scheduler import NO_BURN, USUAL_CUT_OFF, BurnPolicy, set_triggers
from guidance.steer.corrections.situation import DEADBAND, inclination_vector_correction
from guidance.steer.phasing.tracking import leg_left_s, track_drift_orbit, track_final_leg
from guidance.steer.steering import Steering, Thrust
from guidance.table import FREE, Table, is_one_sided
from guidance.target import is_inside

_NEAR_E = 0.05
_NEAR_I = math.radians(10.0)
"""The plan is for near-circular orbits and small plane changes. Further off than these, the law flies first."""


class Phasing:
    """Its memory is the correction loop's."""


@flight
def is_reached_by_phasing(table: Table) -> bool:
    if is_one_sided(table):
        return False
    return table.by_drift + table.node_by_drift + table.moving > 0 or table.target_local_time_h != FREE


@flight
def is_within_reach(aiming: Aiming, orbit: Orbit) -> bool:
    """A large change of the eccentricity or the inclination is better left to a law."""
    box = aiming.box
    near_i = _NEAR_I if box.equatorial else min(_NEAR_I, 0.5 * box.sin_i)
    far_in_i = box.has_i == 1 and abs(inclination_of(orbit.normal) - box.i) > near_i
    far_in_e = box.has_e == 1 and abs(orbit.e - box.e) > _NEAR_E
    return not (far_in_i or far_in_e) or is_inside(aiming.goal, orbit, 1.0)


@flight
def applies(steering: Steering, table: Table, aiming: Aiming, now: StepContext, is_active: bool) -> bool:
    """It keeps what it has taken over."""
    if now.keeping:
        return True
    return is_reached_by_phasing(table) and (steering.corrections.active == 1 or is_within_reach(aiming, now.orbit))


@flight
def activate(state: Phasing, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> None:
    start_loop(steering.corrections, table, aiming, now)


@flight
def update(state: Phasing, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> Setpoint:
    return fly_phasing_plan(steering, table, aiming, now)


@flight
def note_thrust(
    state: Phasing, steering: Steering, table: Table, aiming: Aiming, now: StepContext, thrust: Thrust
) -> None:
    count_thrust(steering.corrections, table, aiming.box, now, thrust.direction, thrust.on_time_s)


@flight
def fly_phasing_plan(steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> Setpoint:
    loop = steering.corrections
    plan, triggers = loop.plan, loop.scheduler.triggers
    at = observe(loop, table, aiming, now)
    burn = NO_BURN
    if may_correct(loop, table, at, now, on_station=False):
        set_triggers(loop.scheduler, aiming, at)
        if now.t_s < plan.departs_s:
            loop.load = track_drift_orbit(plan, loop.filter.demand, triggers, table, at, now.t_s, may_review(loop))
        else:
            plane_change = inclination_vector_correction(loop.reference, loop.filter, aiming.box, DEADBAND)
            loop.load = track_final_leg(plan, loop.filter, triggers, table, at, now.t_s, plane_change)
        policy = BurnPolicy(USUAL_CUT_OFF, is_on_leg=True, leg_left_s=leg_left_s(plan, now.t_s))
        burn = schedule_burn(loop, steering.switching, table, aiming.box, at, now, policy)
    return conclude(loop, table, aiming.box, at, now, burn, smoothing_s=0.0)
