"""A phasing plan: a first leg to a drift orbit, a coast there, a final leg, and a while to settle.

On a leg the circular speed and the inclination change at an even rate, and J2's rates are integrated by Simpson's
rule. With the gaps that the legs leave in the RAAN and the phase, and the drift orbit's rates against the target's,

    RAAN change = node gap - node rate * coast
    phase gap - phase rate * coast + cos i * RAAN change = a whole number of turns

The second equation times the coast, and the RAAN change is made by thrust during the final leg. So every drift orbit
leads to the target, and the poor ones are only dear. The changes within a leg add in quadrature, as in Edelbaum's
formula.
"""

import math
from typing import NamedTuple

from guidance.compiler import flight
from guidance.constants import DAY_S
from guidance.steer.corrections.acceleration import combined
from guidance.steer.corrections.deadbands import beyond, vector_correction
from guidance.steer.corrections.pairs import Pair, length_of, turned
from guidance.steer.corrections.relative_motion import (
    CircularOrbit,
    drag_km_s2,
    eccentricity_after,
    mean_rates,
    phase_lost_to_raan,
    relative_rates,
)
from guidance.steer.corrections.situation import Situation, end_from, targets_node
from guidance.table import Table
from guidance.target import wrapped, wrapped_to

UNTIL_NODE_CLOSES = -1.0
"""In place of a plan's duration: as long as the drift takes to close the gap in RAAN."""

ARC_LOSS = 1.12
"""The cost of a plane change on arcs, over that at the nodes alone. Arcs that fill half the orbit give 1.11. Tuned."""
_EARLY = 0.25
"""A coast may be short of nothing by this many response times, rather than slip a phasing cycle. Tuned."""
_DRAG_SHARE = 0.5
"""Drag over this share of the mean acceleration makes a drift orbit hard to hold. Tuned."""
_DRAG_PENALTY = 10.0
"""The drag over that share counts so many times."""
_LATE_PENALTY_KM_S2 = 1.0 / DAY_S
"""A day late costs 1 km/s, which outweighs any saving."""
_TANK_PENALTY = 1000.0
"""Delta-v that the tank does not hold counts so many times, which outweighs being late."""
_NEARLY_LATE = 0.9
"""Past this share of the time to the deadline, a leg that is too short for its work is charged as lateness."""
_CLEARLY_BETTER = 0.03
"""A plan is left only to save this share of its delta-v, which is about the error of a plan's estimate."""


class PhasingPlan(NamedTuple):
    drift: CircularOrbit
    allowed_s: float
    """The time that the final leg allows for the changes of RAAN and eccentricity."""
    needed_s: float
    """The time that those changes need."""
    first_s: float
    coast_s: float
    final_s: float
    plane_change_km_s: float
    """The change of RAAN, or of a near-equatorial orbit's inclination vector."""
    eccentricity_change_km_s: Pair
    """The change of the eccentricity vector that would do if it were made now."""
    delta_v_km_s: float
    cost_km_s: float
    """With the price of time, and the penalties."""


@flight
def plan_by(table: Table, at: Situation, drift: CircularOrbit, allowed_s: float, whole_s: float) -> PhasingPlan:
    """The plan that goes by that drift orbit, and takes about `whole_s`."""
    motion = at.motion
    acceleration = at.acceleration
    start = at.start
    speed = at.motion.speed_km_s
    end = end_from(at, drift)

    # The two legs, as delta-v along the track and across it.
    first_along = start.speed_km_s - drift.speed_km_s
    first_across = speed * (drift.i - start.i)
    final_along = drift.speed_km_s - end.speed_km_s
    final_across = speed * (end.i - drift.i)
    first_s = combined(acceleration, first_along / acceleration.along, first_across / acceleration.across)
    final_across_s = length_of(final_across / acceleration.across, allowed_s)
    final_s = combined(acceleration, final_along / acceleration.along, final_across_s) + at.response_s

    # The gaps that the coast has to close.
    waiting = relative_rates(motion, drift.speed_km_s, motion.e, drift.i)
    arrived = relative_rates(motion, end.speed_km_s, motion.end_e, end.i)
    first = mean_rates(motion, start, drift, motion.e)
    final = mean_rates(motion, drift, end, motion.end_e)
    node_gap = at.node.gap - first.node * first_s - final.node * final_s - arrived.node * at.settle_s
    phase_gap = at.phase.gap - first.phase * first_s - final.phase * final_s - arrived.phase * at.settle_s
    coast_s = max(whole_s - first_s - final_s, 0.0)
    if whole_s < 0.0:
        coast_s = _coast_to(node_gap, waiting.node, 2.0 * math.pi, 0.0, 0.0)
    if at.has_slot:
        lost = phase_lost_to_raan(motion, end.i) if targets_node(at) else 0.0
        raan_change = beyond(wrapped(node_gap - waiting.node * coast_s), at.node.deadband)
        rate = waiting.phase + (lost * waiting.node if raan_change != 0.0 else 0.0)
        gap = phase_gap + lost * raan_change + (rate - waiting.phase) * coast_s
        coast_s = _coast_to(gap, rate, motion.slot_cycle, coast_s, -_EARLY * at.response_s)
    whole_s = first_s + coast_s + final_s + at.settle_s

    # What thrust must do for the RAAN and the eccentricity.
    raan_km_s = speed * math.sin(end.i) * beyond(wrapped(node_gap - waiting.node * coast_s), at.node.deadband)
    apse_turn = first.apse * first_s + waiting.apse * coast_s + final.apse * final_s + arrived.apse * at.settle_s
    change = vector_correction(eccentricity_after(motion, at.eccentricity, apse_turn, whole_s), at.wanted_eccentricity)
    eccentricity_km_s = length_of(change[0], change[1])
    extra_km_s = length_of(length_of(raan_km_s, at.inclination_vector_km_s), eccentricity_km_s)

    drag = drag_km_s2(table, drift.speed_km_s, at.terms.mass_kg)
    first_along += 0.5 * first_s * (drag + drag_km_s2(table, start.speed_km_s, at.terms.mass_kg))
    final_along += 0.5 * final_s * (drag + drag_km_s2(table, end.speed_km_s, at.terms.mass_kg))
    first_km_s = combined(acceleration, first_along, ARC_LOSS * first_across)
    final_km_s = combined(acceleration, final_along, ARC_LOSS * length_of(final_across, extra_km_s))
    plan = PhasingPlan(
        drift=drift,
        allowed_s=allowed_s,
        needed_s=(extra_km_s + 2.0 * acceleration.coupling * eccentricity_km_s) / acceleration.across,
        first_s=first_s,
        coast_s=coast_s,
        final_s=final_s,
        plane_change_km_s=raan_km_s + at.inclination_vector_km_s,  # An orbit has only one of the two.
        eccentricity_change_km_s=turned(change, -apse_turn),
        delta_v_km_s=first_km_s + drag * coast_s + final_km_s,
        cost_km_s=0.0,
    )
    return plan._replace(cost_km_s=_cost_km_s(at, plan, first_km_s, drag))


@flight
def final_leg_plan(at: Situation, left_s: float, delta_v_km_s: float) -> PhasingPlan:
    """The rest of a final leg that is under way, as a plan that others can be compared with."""
    plan = PhasingPlan(at.start, 0.0, 0.0, 0.0, 0.0, left_s, 0.0, (0.0, 0.0), delta_v_km_s, 0.0)
    return plan._replace(cost_km_s=_cost_km_s(at, plan, 0.0, 0.0))


@flight
def is_clearly_better(other: PhasingPlan, kept: PhasingPlan) -> bool:
    return other.cost_km_s < kept.cost_km_s - _CLEARLY_BETTER * kept.delta_v_km_s


@flight
def _cost_km_s(at: Situation, plan: PhasingPlan, first_km_s: float, drag: float) -> float:
    terms = at.terms
    whole_s = plan.first_s + plan.coast_s + plan.final_s + at.settle_s
    cost = plan.delta_v_km_s + terms.switching_penalty * first_km_s + terms.second_cost_km_s * whole_s

    shortfall_s = math.sqrt(max(plan.needed_s * plan.needed_s - plan.allowed_s * plan.allowed_s, 0.0))
    overrun_s = length_of(plan.final_s - at.response_s, shortfall_s) + at.response_s - plan.final_s
    lateness = 2.0 * _LATE_PENALTY_KM_S2 if whole_s > _NEARLY_LATE * terms.deadline_s else 0.0
    cost += overrun_s * (at.acceleration.along + 2.0 * terms.second_cost_km_s + lateness)

    cost += _DRAG_PENALTY * max(drag - _DRAG_SHARE * at.acceleration.along, 0.0) * plan.coast_s
    late_s = max(whole_s - terms.deadline_s, 0.0)
    return cost + (_LATE_PENALTY_KM_S2 * late_s + _TANK_PENALTY * max(plan.delta_v_km_s - terms.tank_km_s, 0.0))


@flight
def _coast_to(gap: float, rate: float, cycle: float, about_s: float, least_s: float) -> float:
    """The time nearest to `about_s` at which a rate has closed a gap, to whole cycles."""
    rate = math.copysign(max(abs(rate), 1e-14), rate)
    coast_s = about_s + wrapped_to(gap - rate * about_s, cycle) / rate
    return coast_s if coast_s >= least_s else coast_s + cycle / abs(rate)
