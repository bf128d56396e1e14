"""A scenario as it was understood, with an estimate and any doubts, before it is flown."""

import math
from typing import Any

from ground.loop.estimate import Estimate, check_length, estimate
from ground.planning.burns.split import cheapest_legs
from ground.scenario.resolved import Scenario
from ground.truth.constants import MU_KM3_S2
from ground.truth.elements import elements_of, true_anomaly_in
from ground.truth.frames import ElementFrame

_LEAST_STEPS_A_REVOLUTION = 50


def review(scenario: Scenario) -> dict[str, Any]:
    state = ElementFrame(scenario.start_frame, scenario.epoch).from_gcrf(0.0, scenario.initial_state)
    start, craft = elements_of(state), scenario.spacecraft
    found: dict[str, Any] = {
        "name": scenario.name,
        "epoch": scenario.epoch.utc.isoformat().replace("+00:00", "Z"),
        "spacecraft": craft.model_dump(exclude_none=True) | {"propellant_kg": craft.mass_kg - craft.dry_mass_kg},
        "engine": [{"thrust_n": engine.force_n} | engine.model_dump(exclude_none=True) for engine in scenario.engines],
        "initial": {name: float(value) for name, value in start._asdict().items()},
        "target": scenario.target and {**scenario.target.elements, "frame": scenario.frame.name},
        "tolerance": scenario.tolerance.model_dump(),
        "limits": scenario.limits.model_dump(exclude_none=True) | {"min_perigee_altitude_km": scenario.floor_km},
        "environment": scenario.environment.model_dump(
            include={"forces", "eclipse"} | scenario.environment.model_fields_set
        ),
        "guidance": scenario.guidance.model_dump(include={"law", "step_s"} | scenario.guidance.model_fields_set),
    }
    found["guidance"]["elements"] = "mean" if scenario.uses_mean_elements else "osculating"
    found["initial"] |= {
        "apogee_altitude_km": float(start.perigee_altitude_km + 2.0 * start.a_km * start.e),
        "true_anomaly_deg": true_anomaly_in(state),
        "frame": scenario.start_frame,
        "position_km": scenario.initial_state[:3].tolist(),
        "velocity_km_s": scenario.initial_state[3:].tolist(),
    }
    for name in ("battery", "burns", "monitors", "faults", "dispersions"):
        if (keys := getattr(scenario, name)) and (given := keys.model_dump(exclude_unset=True)):
            found[name] = given
    found["command"] = [command.model_dump(exclude_none=True) for command in scenario.commands]
    if not (scenario.engines and scenario.target):
        return found | {
            "estimate": None,
            "warnings": [*scenario.warnings, "with no engine or no target, it can only be propagated"],
        }
    check_length(scenario)
    guess = _estimate(scenario)
    return found | {"estimate": guess._asdict(), "warnings": [*scenario.warnings, *_doubts(scenario, guess)]}


def _estimate(scenario: Scenario) -> Estimate:
    start, target = elements_of(scenario.initial_state), scenario.transfer_target()
    if scenario.burns is None or len(scenario.engines) > 1 or target.a_km is None or target.e is None:
        return estimate(scenario)
    ends = [
        (a_km * (1.0 - e), a_km * (1.0 + e))
        for a_km, e in ((float(start.a_km), float(start.e)), (target.a_km, target.e))
    ]
    return estimate(scenario, 1e3 * sum(leg.delta_v for leg in cheapest_legs(*ends)))


def _doubts(scenario: Scenario, guess: Estimate) -> list[str]:
    craft, limits, step_s, doubts = scenario.spacecraft, scenario.limits, scenario.guidance.step_s, []
    if guess.propellant_kg > (tank_kg := craft.mass_kg - craft.dry_mass_kg - limits.propellant_reserve_kg):
        doubts.append(
            f"the tank is too small: it needs about {guess.propellant_kg:,.1f} kg and may use {tank_kg:,.1f}; "
            f"raise spacecraft.propellant_kg"
        )
    if guess.days > limits.max_days:
        doubts.append(
            f"it needs about {guess.days:,.0f} days, which is over limits.max_days; raise that, or the thrust"
        )
    a_km = min(float(elements_of(scenario.initial_state).a_km), scenario.transfer_target().a_km or math.inf)
    if step_s > (longest_s := math.tau * math.sqrt(a_km**3 / MU_KM3_S2) / _LEAST_STEPS_A_REVOLUTION):
        doubts.append(
            f"the step is too long to steer a whole revolution well; "
            f"make guidance.step_s {math.floor(longest_s)} or less"
        )
    return doubts
