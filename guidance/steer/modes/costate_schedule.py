"""Flies a schedule of reference orbits and costates, with feedback on the deviation from it.

A costate is the slope of the delta-v left, D, with respect to the orbit, and the best thrust is down that slope. Off
the reference the slope is taken to be

    costate + gain M deviation / D

where M prices each element's deviation in delta-v. That is exact, with a gain of one, where D is a distance in M.
The place in the schedule is not read from the clock: it is where the reference has the same D as the spacecraft. So
a weak engine or an outage costs only the time that it must.
"""

import math

from guidance import plan as record
from guidance.aim.aiming import Aiming
from guidance.aim.slot import is_plain_spiral, phasing, should_wait, slot_miss
from guidance.compiler import flight
from guidance.constants import MU_KM3_S2
from guidance.context import StepContext, mean_orbit_of
from guidance.orbit import Orbit, mean_motion, period_s
from guidance.primer import Costate, primer_of
from guidance.records import Floats
from guidance.setpoint import Pilot, Setpoint, along_primer
from guidance.steer.feedback import advice_of, follow_law
from guidance.steer.progress import Progress, has_nodes_left
from guidance.steer.reference import (
    A_PRICE,
    E_PRICE,
    PLANE_PRICE,
    Between,
    deviation,
    is_unfit,
    number_at,
    price_of,
    turned,
    vector_at,
)
from guidance.steer.steering import Steering
from guidance.steer.switching import SwitchingFunction, fitted_threshold, on_time_within_duty_s
from guidance.table import Table
from guidance.target import Goal
from guidance.vectors import clamp, dot, mix, norm, scale

_GAIN = 1.5
"""Of the feedback on the deviation. Tuned."""
_HURRY = 4.0
"""The share by which the threshold falls, for each share of the time left that the flight is late. Tuned."""
_MOST_DAWDLE = 1.02
"""The most that the threshold is raised by, on a flight that is early. Tuned."""
_HYSTERESIS = 0.005
"""The share of the threshold between starting and stopping, each way. Tuned."""


class CostateSchedule:
    """Its place in the schedule outlasts it, and so is in `Progress`."""


@flight
def applies(steering: Steering, table: Table, aiming: Aiming, now: StepContext, is_active: bool) -> bool:
    return steering.plan.node_count > 0


@flight
def update(state: CostateSchedule, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> Setpoint:
    """Past the last node, and once the plan is unfit, the law steers."""
    plan = steering.plan
    error = advice_of(steering.feedback, table, aiming, now).error
    setpoint = follow(
        plan.nodes, plan.node_count, steering.progress, steering.switching, table, aiming.goal, now, now.t_s
    )
    if steering.progress.unfit or not has_nodes_left(plan, steering.progress):
        return follow_law(steering.feedback, steering.switching, table, aiming, now)
    return setpoint._replace(error=error)


@flight
def follow(
    nodes: Floats,
    count: int,
    progress: Progress,
    switching: SwitchingFunction,
    table: Table,
    goal: Goal,
    now: StepContext,
    paced_s: float,
) -> Setpoint:
    """`paced_s` is the time by the clock that the nodes keep."""
    orbit = mean_orbit_of(table, now)  # As a node is.
    # J2 turns a late orbit further about the pole than the reference. That is no error unless the target minds.
    may_turn = table.oblate == 1 and (not goal.has_node or (goal.equatorial == 1 and not goal.has_apse))
    if not progress.located:
        progress.located = 1
        progress.place = _nearest(nodes, count, orbit, may_turn)
    below = max(min(int(progress.place), count - 2), 0)
    here = Between(below, progress.place - below)
    off = deviation(nodes[below], nodes[below + 1], here.share, orbit, may_turn)

    # The place moves towards where the reference has the spacecraft's delta-v left.
    planned_a = number_at(nodes, here, record.BY_A) * orbit.a_km
    planned_e = turned(vector_at(nodes, here, record.BY_E), off.cos, off.sin)
    planned_normal = turned(vector_at(nodes, here, record.BY_NORMAL), off.cos, off.sin)
    excess_km_s = planned_a * off.a + dot(planned_e, off.e) + dot(planned_normal, off.normal)
    between_nodes_km_s = nodes[below + 1, record.LEFT_KM_S] - nodes[below, record.LEFT_KM_S]
    move = clamp(0.5 * excess_km_s / between_nodes_km_s, -0.5, 0.5)
    progress.place = clamp(progress.place + move, 0.0, count - 1.0)

    left_km_s = number_at(nodes, here, record.LEFT_KM_S)
    speed_squared = MU_KM3_S2 / orbit.a_km
    revolution_km_s = now.thrust_km_s2 * period_s(orbit)
    if is_unfit(off, orbit, left_km_s, revolution_km_s):
        progress.unfit = 1

    due_s = number_at(nodes, here, record.TIME_S)
    left_s = nodes[max(count - 1, 0), record.TIME_S] - due_s
    off_a = off.a
    waits_for_slot = False
    if goal.has_longitude:
        drift = number_at(nodes, here, record.DRIFT_RAD) - 0.75 * mean_motion(orbit) * off.a * left_s
        miss = slot_miss(goal, orbit, now.t_s, drift)
        off_a -= phasing(goal, miss, left_s, now.thrust_km_s2)[0]
        if is_plain_spiral(goal, orbit, left_km_s):
            waits_for_slot = should_wait(orbit, miss, drift, now.thrust_km_s2, now.thrusting)
    gain = _GAIN * speed_squared / (left_km_s + revolution_km_s)
    costate = Costate(
        a=(planned_a + A_PRICE * gain * off_a) / orbit.a_km,
        e=mix(1.0, planned_e, E_PRICE * gain, off.e),
        normal=mix(1.0, planned_normal, PLANE_PRICE * gain, off.normal),
    )

    threshold = math.inf
    if not waits_for_slot:
        lateness = (paced_s - due_s) / (left_s + 2.0 * period_s(orbit))
        for_plan = _paced(number_at(nodes, here, record.THRESHOLD), lateness, now.thrusting)
        threshold = max(for_plan, fitted_threshold(switching, table, now, costate))
    gradient = primer_of(costate, orbit)
    end_s = on_time_within_duty_s(switching, table, now, threshold) if norm(gradient) >= threshold else 0.0
    downhill = Costate(-costate.a, scale(-1.0, costate.e), scale(-1.0, costate.normal))
    return Setpoint(Pilot.SCHEDULE, scale(-1.0, gradient), end_s, 0.0, left_km_s, along_primer(downhill, threshold))


@flight
def _paced(threshold: float, lateness: float, thrusting: bool) -> float:
    """A plan that coasts has a deadline, so it coasts less when it is late and more when it is early."""
    threshold *= clamp(1.0 - _HURRY * lateness, 0.0, _MOST_DAWDLE)
    return threshold * (1.0 - _HYSTERESIS if thrusting else 1.0 + _HYSTERESIS)


@flight
def _nearest(nodes: Floats, count: int, orbit: Orbit, may_turn: bool) -> float:
    nearest, least = 0, math.inf
    for k in range(count):
        price = price_of(deviation(nodes[k], nodes[k], 0.0, orbit, may_turn))
        if price < least:
            nearest, least = k, price
    return float(nearest)
