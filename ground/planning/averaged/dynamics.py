"""The averaged dynamics on a planner's model, and their integration.

Steering is a function of the model and the state that fills the revolution's `push` and `duty`.
"""

import math
from collections.abc import Callable

from ground.planning.averaged.exposure import mean_dose_rate
from ground.planning.averaged.model import DOSE, SIZE, Model
from ground.planning.averaged.power import update_power
from guidance.averaged.dynamics import Propulsion, engine_at, lay_out_for, mean_rates
from guidance.averaged.model import TIME, is_sound, perigee_of
from guidance.averaged.steering import steer_by_costate
from guidance.compiler import compiled
from guidance.laws.delta_v import steer_delta_v
from guidance.orbit import Orbit
from guidance.records import Floats
from guidance.target import aim_at
from guidance.vectors import load

Steering = Callable[[Model, Floats], None]


@compiled
def delta_v_left(model: Model, orbit: Orbit) -> float:
    return math.sqrt(steer_delta_v(model.plain, model.goal, aim_at(model.goal, orbit), orbit)[1])


@compiled
def propulsion_at(model: Model, x: Floats) -> Propulsion:
    """With the power that the array has in this state."""
    if model.power.array.new_w:
        update_power(model.power, model.table, x[TIME], x[DOSE])
    return engine_at(model.table, model.power.thrust_n, model.power.flow_kg_s, perigee_of(x))


@compiled
def mean_dosing(model: Model, x: Floats) -> float:
    """The rate of the state's dose."""
    power = model.power
    if not power.exposure.reach_km:
        return 0.0
    return mean_dose_rate(power.exposure, model.axes, load(model.frame.pole, 0), x) / power.dx_mev_g


@compiled
def lay_out(model: Model, x: Floats) -> None:
    propulsion = propulsion_at(model, x)
    lay_out_for(model, model.table, x, propulsion)


@compiled
def by_costate(model: Model, x: Floats) -> None:
    steer_by_costate(model, model.table, x)


@compiled
def advance(model: Model, steer: Steering, x: Floats, span_s: float) -> bool:
    """One step of the classical Runge-Kutta method, in place. False, with no change, if it leaves the sound orbits."""
    stages = model.stages
    trial = stages[4]
    for stage in range(5):
        for k in range(SIZE):
            if stage == 4:
                trial[k] = x[k] + span_s / 6.0 * (stages[0, k] + 2.0 * (stages[1, k] + stages[2, k]) + stages[3, k])
            else:
                trial[k] = x[k] + (0.0 if stage == 0 else span_s * (1.0 if stage == 3 else 0.5) * stages[stage - 1, k])
        if not is_sound(trial):
            return False
        if stage < 4:
            lay_out(model, trial)
            steer(model, trial)
            mean_rates(model, model.table, trial, stages[stage])
            stages[stage, DOSE] = mean_dosing(model, trial)
    for k in range(SIZE):
        x[k] = trial[k]
    return True
