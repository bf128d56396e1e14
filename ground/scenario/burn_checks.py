"""Mistakes between `[burns]` and the other keys."""

from collections.abc import Iterator

from ground.scenario.orbits import Target
from ground.scenario.problems import Problem
from ground.scenario.schema import Burns, ScenarioFile
from ground.truth.constants import EARTH_RADIUS_KM


def check_burns(keys: ScenarioFile, burns: Burns, target: Target | None) -> Iterator[Problem]:
    if target is not None and target.bound_km is not None:
        yield Problem("burns", "cannot aim for a bound on the perigee; remove it, or give the target's a_km and e")
    key, cutoffs_km = "burns.a_km" if burns.a_km else "burns.drift_deg_per_rev", burns.cutoffs_km
    if burns.a_km and burns.drift_deg_per_rev:
        yield Problem(key, "is given with drift_deg_per_rev; keep one")
    elif burns.delta_v_m_s is not None:
        yield from _check_budget(keys, burns.delta_v_m_s, key if cutoffs_km else None)
    elif cutoffs_km is None:
        if len(keys.engine) > 1:
            fix = "say how far the first engine goes before the next takes over, or give burns.delta_v_m_s"
            yield Problem("burns.a_km", f"is missing; {fix}")
    elif min(cutoffs_km) <= EARTH_RADIUS_KM:
        yield Problem(key, "has an orbit inside the Earth; a semi-major axis is measured from the Earth's centre")
    elif len(keys.engine) == 1 and target and target.a_km and abs(cutoffs_km[-1] - target.a_km) > keys.tolerance.a_km:
        fix = "end at the target, or add a second engine to go on from there"
        yield Problem(key, f"ends at a = {cutoffs_km[-1]:,.1f} km, and the target is {target.a_km:,.1f}; {fix}")


def _check_budget(keys: ScenarioFile, delta_v_m_s: float, cutoffs_key: str | None) -> Iterator[Problem]:
    craft, engine = keys.spacecraft, keys.engine[0]
    if cutoffs_key:
        yield Problem("burns.delta_v_m_s", f"is given with {cutoffs_key}; keep one")
    elif len(keys.engine) == 1:
        yield Problem("burns.delta_v_m_s", "needs a second engine to go on from the burns; add one, or leave it out")
    elif craft.propellant_kg is not None and engine.flow_kg_s > 0.0:
        needed_kg = engine.burn_s(delta_v_m_s, craft.mass_kg) * engine.flow_kg_s
        if needed_kg >= craft.propellant_kg:
            fix = "lower it, or raise spacecraft.propellant_kg"
            yield Problem("burns.delta_v_m_s", f"takes {needed_kg:,.0f} kg, more than the tank holds; {fix}")
