"""Whether the optimiser has anything to offer on this step."""

import math

from guidance.compiler import flight
from guidance.constants import MU_KM3_S2
from guidance.context import StepContext
from guidance.costs import ECCENTRICITY_COST, PLANE_COST
from guidance.optimise.terms import outage_s
from guidance.orbit import period_s
from guidance.setpoint import Setpoint
from guidance.steer.modes.phasing import is_reached_by_phasing
from guidance.steer.remaining import revolutions_of
from guidance.steer.steering import Steering, has_own_nodes_left
from guidance.table import Table
from guidance.target import Goal

_FEWEST_REVOLUTIONS = 5.0
"""Averaging says little of a shorter transfer, and the last schedule flies the end of a longer one."""


@flight
def is_worth_optimising(setpoint: Setpoint, steering: Steering, table: Table, goal: Goal, now: StepContext) -> bool:
    """After steering. An uploaded plan comes first, and phasing and disposal have their own searches."""
    if not setpoint.may_be_optimised or is_reached_by_phasing(table):
        return False
    if has_own_nodes_left(steering):
        optimiser = steering.optimiser
        late_s = outage_s(optimiser.terms, table, now.t_s, steering.optimising.flown_s)
        return optimiser.schedule.arrival_s + late_s - now.t_s > _FEWEST_REVOLUTIONS * period_s(now.orbit)
    left_km_s = steering.feedback.left_km_s
    if goal.has_longitude:  # A relocation leaves its orbit only to come back to it, which is no transfer.
        left_km_s = min(left_km_s, _first_gap_km_s(table, goal))
    return revolutions_of(left_km_s, now.orbit, now.thrust_km_s2) > _FEWEST_REVOLUTIONS


@flight
def _first_gap_km_s(table: Table, goal: Goal) -> float:
    """About the delta-v from the orbit that the transfer began on to a near-circular target."""
    in_a = 0.5 * math.log(table.start_a_km / goal.a_km)
    in_e = goal.has_e * ECCENTRICITY_COST * (table.start_e - goal.e)
    in_i = goal.has_i * PLANE_COST * (math.radians(table.start_i_deg) - goal.i)
    return math.sqrt(MU_KM3_S2 / goal.a_km * (in_a * in_a + in_e * in_e + in_i * in_i))
