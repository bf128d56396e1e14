"""The memory of the averaged dynamics, made from a scenario. A thread needs its own copy."""

import math
from typing import Annotated

from ground.errors import InputError
from ground.planning.averaged.power import Power, set_power
from ground.scenario.no_thrust import known_windows
from ground.scenario.plan import Totals
from ground.scenario.resolved import Scenario
from ground.scenario.settings import table_for
from ground.scenario.view import View
from ground.truth.constants import DAY_S, EARTH_RATE_RAD_S, MU_KM3_S2
from guidance.averaged.equinoctial import axes_for, slow_elements
from guidance.averaged.model import DELTA_V, MASS, TIME, AveragedModel, apsis_bounds_km
from guidance.averaged.model import SIZE as ON_BOARD
from guidance.laws.blend import Spans
from guidance.mean import mean_orbit
from guidance.orbit import mean_longitude
from guidance.records import Block, Floats, allocate
from guidance.table import Table
from guidance.target import Goal, aim_at
from guidance.vectors import load

DOSE = ON_BOARD
SIZE = DOSE + 1
"""A planner's state is the board's, and then the array's dose in units of its cell's Dx."""

_DUTY_EDGE = 0.15


class Model(AveragedModel):
    table: Table
    plain: Table
    """With the default Lyapunov law, whose estimate of the delta-v left is the same whatever is being tuned."""
    goal: Goal
    spans: Spans
    power: Power
    start: Annotated[Floats, SIZE]
    end_s: float
    floor_km: float
    ceiling_km: float
    """Radii, with the board's cushions. A start or a target beyond one moves it."""
    most_loss: float
    """The bound on the array's loss to protons, or zero for none."""
    steps: int
    """The integration steps of an osculating arc."""
    perturbed: int
    limits_attitude: int

    stages: Annotated[Floats, 5, SIZE]
    average: Annotated[Floats, SIZE]
    """The state that an arc has on the whole."""


def make_model(scenario: Scenario, points: int = 24) -> Block:
    block = allocate(Model)
    model: Model = block[0]
    block["table"] = block["plain"] = table_for(scenario)
    defaults = Table()
    for name in ("shape_cost", "tilt_cost", "apogee_saving"):
        block["plain"][name] = getattr(defaults, name).default
    set_power(block["power"], scenario, model.table)
    model.end_s = scenario.limits.max_days * DAY_S
    model.points = points
    model.revolution.edge = _DUTY_EDGE
    start_at(block, 0.0, scenario.initial_state, scenario.spacecraft.mass_kg)
    return block


def start_at(block: Block, t_s: float, state: Floats, mass_kg: float, dose_mev_g: float = 0.0) -> None:
    """From a state in GCRF."""
    model: Model = block[0]
    view = View(model.table)
    orbit = view.look(t_s, state)[0]
    for name in ("frame", "goal", "spans"):
        block[name] = getattr(view.aiming, name)
    if model.table.oblate:
        orbit = mean_orbit(orbit, load(model.frame.pole, 0))
    model.floor_km, model.ceiling_km = apsis_bounds_km(model.table, model.goal, orbit)
    model.axes[:] = axes_for(orbit.normal, aim_at(model.goal, orbit).normal)
    slow = slow_elements(model.axes, orbit)
    model.start[DOSE] = dose_mev_g / model.power.dx_mev_g
    model.start[:DOSE] = *slow, mass_kg, 0.0, t_s, mean_longitude(orbit) - EARTH_RATE_RAD_S * t_s


def delayed(scenario: Scenario, states: Floats) -> Floats:
    """The model knows no windows, so it is taken to stand still through each. The first row is the start."""
    states = states.copy()
    states[:, TIME] = known_windows(scenario).delayed(states[0, TIME], states[:, TIME])
    return states


def totals_of(scenario: Scenario, end: Floats) -> Totals:
    propellant_kg = scenario.spacecraft.mass_kg - end[MASS]
    return Totals(days=end[TIME] / DAY_S, propellant_kg=propellant_kg, delta_v_m_s=1e3 * end[DELTA_V])


def require_low_thrust(scenario: Scenario, method: str, after_burns: bool = False) -> None:
    """Averaging needs an orbit that changes little in one revolution."""
    target = scenario.transfer_target()
    engine = scenario.engines[0]
    if scenario.burns is not None:
        if not after_burns or len(scenario.engines) == 1:
            fix = "use `plan burns`" + (
                ", or `plan optimal`" if len(scenario.engines) > 1 else ", or add a second engine"
            )
            raise InputError(f"`plan {method}` cannot fly these [burns]; {fix}")
        engine = scenario.engines[1]
    a_km = min(math.exp(make_model(scenario)[0].start[0]), target.a_km or math.inf)
    if (share := 1e-3 * engine.force_n / scenario.spacecraft.mass_kg * a_km * a_km / MU_KM3_S2) > 0.02:
        raise InputError(f"the thrust is {share:.0%} of gravity, too strong for `plan {method}`; use `plan burns`")
