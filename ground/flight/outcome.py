"""Judges a finished run. Only the truth counts."""

from typing import NamedTuple

from ground.flight.cycle import Loop
from ground.flight.recorder import Recorder
from ground.flight.result import History, Result, final_state
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S, EARTH_RADIUS_KM
from ground.truth.state import Fate, Truth


class Ending(NamedTuple):
    outcome: str
    reason: str


LOSSES = {
    Fate.IMPACT: Ending("impact", "the spacecraft hit the Earth"),
    Fate.ESCAPE: Ending("escape", "the spacecraft is no longer bound to the Earth"),
}


def conclude(
    scenario: Scenario,
    link: str,
    truth: Truth,
    loop: Loop,
    recorder: Recorder,
    ending: Ending | None,
    guidance_arrived: bool,
    loop_seconds: float,
) -> Result:
    ending = ending or _ending(scenario, truth, guidance_arrived)
    warnings = []
    if recorder.floor_broken_s is not None:
        warnings.append(
            f"the perigee broke the floor of {scenario.floor_km:g} km on day {recorder.floor_broken_s / DAY_S:.2f}, "
            f"and fell to {recorder.min_perigee_altitude_km:.1f} km"
        )
    if loop.shadow_commands:
        warnings.append(f"thrust was commanded in shadow on {loop.shadow_commands} steps; the engine gave none there")
    return Result(
        scenario=scenario.name,
        law=scenario.guidance.law,
        link=link,
        outcome=ending.outcome,
        reason=ending.reason,
        warnings=warnings,
        days=float(truth.t_s / DAY_S),
        steps=int(loop.steps),
        propellant_kg=float(scenario.spacecraft.mass_kg - truth.mass_kg),
        delta_v_m_s=float(loop.delta_v_m_s),
        thrust_days=float(loop.burn_s / DAY_S),
        eclipse_days=float(loop.eclipse_s / DAY_S),
        min_altitude_km=float(truth.min_radius_km - EARTH_RADIUS_KM),
        min_perigee_altitude_km=recorder.min_perigee_altitude_km,
        perigee_floor_km=scenario.floor_km,
        perigee_floor_broken=recorder.floor_broken_s is not None,
        shadow_commands=int(loop.shadow_commands),
        final=final_state(scenario.epoch, float(truth.t_s), truth.state, truth.mass_kg),
        command_digest=recorder.command_digest,
        loop_seconds=loop_seconds,
        _history=History(recorder.trajectory(), recorder.eclipses),
    )


def _ending(scenario: Scenario, truth: Truth, guidance_arrived: bool) -> Ending:
    if truth.fate in LOSSES:
        return LOSSES[Fate(truth.fate)]
    misses = scenario.transfer_target().misses(truth.state, scenario.tolerance)
    outside = ", ".join(f"{name} is off by {miss:.5g}" for name, (miss, box) in misses.items() if abs(miss) > box)
    if not outside:
        return Ending("arrived", "every targeted element is inside its tolerance")
    if guidance_arrived:
        return Ending("missed", f"guidance stopped, but {outside}")
    if truth.fate == Fate.PROPELLANT:
        return Ending("propellant", f"the tank ran dry while {outside}; raise spacecraft.propellant_kg")
    return Ending("timeout", f"after limits.max_days = {scenario.limits.max_days:g}, {outside}")
