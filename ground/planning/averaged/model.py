"""The memory of the averaged dynamics, made from a scenario. A thread needs its own copy."""

import math
from typing import Annotated

import numpy as np

from ground.errors import InputError
from ground.planning.averaged.equinoctial import SLOW, axes_for, slow_elements
from ground.scenario.plan import Totals
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from guidance.drift import free_the_node
from guidance.laws.blend import Spans, set_spans
from guidance.mean import mean_orbit
from guidance.orbit import orbit_of
from guidance.records import Block, Floats, allocate
from guidance.table import MAX_ENGINES, Table
from guidance.target import Goal, aim_at, set_goal
from guidance.vectors import load

MASS, DELTA_V, TIME = 5, 6, 7
SIZE = 8
"""A state is the five slow elements, the mass, the delta-v spent in km/s, and the time from the epoch."""

MAX_POINTS = 96


class Revolution:
    """Points evenly spread in eccentric longitude over the part of the orbit that has power."""

    a_km: float
    period_s: float
    thrust_km_s2: float
    flow_kg_s: float
    cos: Annotated[Floats, MAX_POINTS]
    sin: Annotated[Floats, MAX_POINTS]
    share: Annotated[Floats, MAX_POINTS]
    """Of the period."""
    rows: Annotated[Floats, MAX_POINTS, SLOW, 3]
    push: Annotated[Floats, MAX_POINTS, 3]
    """The local direction of the thrust, which steering writes..."""
    duty: Annotated[Floats, MAX_POINTS]
    """...with the share of the time that the engine is on."""
    worth: Annotated[Floats, MAX_POINTS]
    """For steering's own use."""


class Model:
    table: Table
    plain: Table
    """With the default Lyapunov law, whose estimate of the delta-v left is the same whatever is being tuned."""
    goal: Goal
    spans: Spans
    flow_kg_s: Annotated[Floats, MAX_ENGINES]
    axes: Annotated[Floats, 3, 3]
    start: Annotated[Floats, SIZE]
    end_s: float
    points: int

    revolution: Revolution
    costate: Annotated[Floats, SLOW]
    stages: Annotated[Floats, 5, SIZE]


def make_model(scenario: Scenario, points: int = 24) -> Block:
    block = allocate(Model)
    model: Model = block[0]
    block["table"] = block["plain"] = scenario.table
    defaults = Table()
    for name in ("shape_cost", "tilt_cost", "apogee_saving"):
        block["plain"][name] = getattr(defaults, name).default
    set_goal(model.goal, model.table)
    if model.table.node_by_drift:
        free_the_node(model.goal)
    set_spans(model.spans, model.table, model.goal)
    model.flow_kg_s[: len(scenario.engines)] = [engine.flow_kg_s for engine in scenario.engines]
    model.end_s, model.points = scenario.limits.max_days * DAY_S, points
    start_at(model, 0.0, scenario.initial_state, scenario.spacecraft.mass_kg)
    return block


def start_at(model: Model, t_s: float, state: Floats, mass_kg: float) -> None:
    orbit = orbit_of(load(state, 0), load(state, 3))
    if model.table.oblate:
        orbit = mean_orbit(orbit)
    model.axes[:] = axes_for(orbit.normal, aim_at(model.goal, orbit).normal)
    slow = slow_elements(model.axes, orbit.a_km, orbit.e * np.array(orbit.apse), np.array(orbit.normal))
    model.start[:] = *slow, mass_kg, 0.0, t_s


def totals_of(scenario: Scenario, end: Floats) -> Totals:
    propellant_kg = scenario.spacecraft.mass_kg - end[MASS]
    return Totals(days=end[TIME] / DAY_S, propellant_kg=propellant_kg, delta_v_m_s=1e3 * end[DELTA_V])


def require_low_thrust(scenario: Scenario, method: str) -> None:
    """Averaging needs an orbit that changes little in one revolution."""
    target = scenario.transfer_target()
    if scenario.burns is not None:
        raise InputError(f"`plan {method}` flies no [burns]; use `plan burns`, or remove that table")
    a_km = min(math.exp(make_model(scenario)[0].start[0]), target.a_km or math.inf)
    if (share := 1e-3 * scenario.engines[0].force_n / scenario.spacecraft.mass_kg * a_km * a_km / 398600.0) > 0.02:
        raise InputError(f"the thrust is {share:.0%} of gravity, too strong for `plan {method}`; use `plan burns`")
