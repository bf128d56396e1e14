"""Poses the problem of a pass, from the estimate and the table as they are now."""

import math

from guidance.averaged.dynamics import drift_rate, longest_step_s
from guidance.averaged.equinoctial import axes_for, slow_elements
from guidance.averaged.model import DELTA_V, MASS, PHASE, TIME, apsis_bounds_km, orbit_in
from guidance.compiler import flight
from guidance.constants import EARTH_RATE_RAD_S
from guidance.context import StepContext, mean_orbit_of
from guidance.optimise.path import PATH_NODES, Path, delta_v_km_s, drop_flown, duration_s, last_node, span_s, split_arc
from guidance.optimise.problem import Problem, Scratch
from guidance.optimise.terms import Terms, time_allowed_s
from guidance.orbit import mean_longitude, period_s
from guidance.records import Floats
from guidance.table import Table
from guidance.target import Goal, wrapped
from guidance.vectors import store

_NO_FLOW_KM_S = 1000.0
"""The exhaust speed of an engine whose own the board has not been told."""
_LONGEST_COAST = 10.0
"""A transfer takes at most this many times its burns. More would save next to nothing."""
_FEWEST_ARCS = 12
_WIDEST_TURN = 2.5
"""An arc is split when it is this many times the longest step that follows J2 closely."""
_TOO_COARSE = 1.2
"""The ratio to those two limits at which one is split. It is over one, so that a change of length does not flip it."""
_WIDE_TO_TRUST = 1.5
"""The ratio to the widest turn past which an arc follows J2 too loosely to count."""


@flight
def pose(problem: Problem, terms: Terms, table: Table, goal: Goal, now: StepContext) -> None:
    """The engine in use has the thrust that has been learnt. It stands in for those that will not run again."""
    engine = terms.engine
    problem.floor_km, problem.ceiling_km = apsis_bounds_km(table, goal, mean_orbit_of(table, now))
    for k in range(table.engines):
        running = engine if table.selected_engine else max(k, engine)
        exhaust_km_s = table.engine_exhaust_km_s[running] or table.exhaust_km_s or _NO_FLOW_KM_S
        exhaust_km_s *= now.throttle.exhaust if running == engine else 1.0
        problem.thrusts_n[k] = terms.thrust_n if running == engine else table.thrust_n[running]
        problem.flows_kg_s[k] = 1e-3 * problem.thrusts_n[k] / exhaust_km_s


@flight
def begin_path(path: Path, problem: Problem, table: Table, now: StepContext) -> None:
    """With one node, for the least time."""
    for k, axis in enumerate(axes_for(now.orbit.normal, now.aim.normal)):
        store(problem.axes[k], 0, axis)
    problem.softness = 0.0
    problem.in_slot = 0
    path.count = 1
    path.states[0, DELTA_V] = path.states[0, PHASE] = 0.0
    _take_state(path.states[0], problem, table, now)


@flight
def restart_path(path: Path, problem: Problem, table: Table, now: StepContext, flown_s: float) -> None:
    """What is left of it, from the estimate. Any deviation becomes the defect of the first arc."""
    drop_flown(path, flown_s)
    start = path.states[0]
    late_s = now.t_s - start[TIME]
    lighter_kg = start[MASS] - now.mass_kg
    further = -start[PHASE]
    _take_state(start, problem, table, now)
    further += start[PHASE]
    for node in range(1, path.count):
        path.states[node, TIME] += late_s
        path.states[node, MASS] -= lighter_kg
        path.states[node, PHASE] += further


@flight
def _take_state(x: Floats, problem: Problem, table: Table, now: StepContext) -> None:
    orbit = mean_orbit_of(table, now)
    for k, element in enumerate(slow_elements(problem.axes, orbit)):
        x[k] = element
    x[MASS] = now.mass_kg
    x[TIME] = now.t_s
    x[PHASE] += wrapped(mean_longitude(orbit) - EARTH_RATE_RAD_S * now.t_s - x[PHASE])


@flight
def refine(path: Path, scratch: Scratch, table: Table) -> tuple[float, bool]:
    """Splits the coarsest arc if need be. Gives J2's drift over the path, and whether the arcs can follow more."""
    coarsest, most, widest, drift = 0, 0.0, 0.0, 0.0
    for arc in range(path.count - 1):
        orbit = orbit_in(scratch.model, path.states[arc])
        turn = span_s(path, arc) / longest_step_s(table, orbit)
        spent = (path.states[arc + 1, DELTA_V] - path.states[arc, DELTA_V]) / delta_v_km_s(path)
        coarseness = math.hypot(turn / _WIDEST_TURN, _FEWEST_ARCS * spent)
        if coarseness > most:
            coarsest, most = arc, coarseness
        widest = max(widest, turn)
        drift += span_s(path, arc) * drift_rate(table, orbit)
    if most > _TOO_COARSE and path.count < PATH_NODES:
        split_arc(path, coarsest)
    return drift, widest < _WIDE_TO_TRUST * _WIDEST_TURN


@flight
def last_period_s(path: Path, scratch: Scratch) -> float:
    return period_s(orbit_in(scratch.model, path.states[last_node(path)]))


@flight
def allowed_for(path: Path, scratch: Scratch, table: Table, goal: Goal, t_s: float) -> float:
    """The duration that the deadline allows, in seconds. Negative with no deadline."""
    return time_allowed_s(table, t_s, last_period_s(path, scratch), goal.has_longitude == 1)


@flight
def longest_s(path: Path, now: StepContext, may_lengthen: bool) -> float:
    return _LONGEST_COAST * delta_v_km_s(path) / now.thrust_km_s2 if may_lengthen else duration_s(path)
