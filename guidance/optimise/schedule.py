"""The costate schedule that the optimiser writes for the board to fly."""

from typing import Annotated

from guidance import plan as record
from guidance.averaged.equinoctial import SLOW
from guidance.averaged.model import DELTA_V, MASS, PHASE, TIME
from guidance.averaged.node import place_node
from guidance.compiler import flight
from guidance.context import StepContext
from guidance.fire.duty import suits_terminal_guidance
from guidance.fire.windows import delayed_s
from guidance.optimise.path import PATH_NODES, Path, duration_s, last_node
from guidance.optimise.posing import last_period_s
from guidance.optimise.problem import Problem, Scratch
from guidance.optimise.terms import settling_s, time_to_deadline_s
from guidance.orbit import period_s
from guidance.records import Floats
from guidance.table import Table

_TERMINAL_REVOLUTIONS = 1.75
_LEAST_KM_S = 1e-9


class OwnSchedule:
    node_count: int
    """Zero: there is none yet."""
    nodes: Annotated[Floats, PATH_NODES, record.NODE_SIZE]
    """As a plan's, but that their time stands still through a no-thrust window."""
    arrival_s: float
    end_mass_kg: float


@flight
def write_schedule(schedule: OwnSchedule, path: Path, problem: Problem, scratch: Scratch, table: Table) -> None:
    """The board finds its place by the delta-v left, so a node from which that does not fall is left out."""
    end = path.states[last_node(path)]
    slopes = scratch.vectors[0]
    count = 0
    for node in range(path.count):
        x = path.states[node]
        left_km_s = end[DELTA_V] - x[DELTA_V]
        if count and left_km_s > schedule.nodes[max(count - 1, 0), record.LEFT_KM_S] - _LEAST_KM_S:
            continue
        row = schedule.nodes[count]
        for k in range(SLOW):
            slopes[k] = path.costates[node, k] / path.primers[node]
        place_node(row, problem.axes, x, slopes)
        row[record.LEFT_KM_S] = left_km_s
        row[record.THRESHOLD] = 1.0 / path.primers[node] if problem.softness else 0.0
        row[record.DRIFT_RAD] = end[PHASE] - x[PHASE]
        count += 1
    schedule.node_count = count if count > 1 else 0
    approach_s = 0.0 if suits_terminal_guidance(table) else settling_s(last_period_s(path, scratch))
    schedule.arrival_s = delayed_s(table, path.states[0, TIME], duration_s(path) + approach_s)
    schedule.end_mass_kg = end[MASS]


@flight
def may_coast_on(schedule: OwnSchedule, table: Table, now: StepContext) -> bool:
    """Whether it is for the least propellant, and the deadline still leaves terminal guidance its time."""
    if schedule.nodes[0, record.THRESHOLD] == 0.0:
        return False
    return time_to_deadline_s(table, now.t_s) > _TERMINAL_REVOLUTIONS * period_s(now.orbit)
