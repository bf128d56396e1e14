"""A quick estimate of a transfer, from the default law's measure of the delta-v to go."""

import math
from typing import NamedTuple

from ground.loop.progress import Gauge
from ground.scenario.problems import Problem, ScenarioError
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S

MAX_STEPS = 400_000_000
"""More than ten years in steps of a second."""


class Estimate(NamedTuple):
    delta_v_m_s: float
    days: float
    """Of thrust, with no allowance for shadow."""
    propellant_kg: float


def estimate(scenario: Scenario, delta_v_m_s: float | None = None) -> Estimate:
    """As if the last engine flew all of it."""
    delta_v_m_s, engine = delta_v_m_s or 1e3 * Gauge(scenario).whole_km_s, scenario.engines[-1]
    propellant_kg = -scenario.spacecraft.mass_kg * math.expm1(-delta_v_m_s * engine.flow_kg_s / engine.force_n)
    return Estimate(delta_v_m_s, propellant_kg / engine.flow_kg_s / DAY_S, propellant_kg)


def check_length(scenario: Scenario) -> None:
    step_s, most_days = scenario.guidance.step_s, scenario.limits.max_days
    if (
        most_days * DAY_S / step_s > MAX_STEPS
        and (steps := min(estimate(scenario).days, most_days) * DAY_S / step_s) > MAX_STEPS
    ):
        fix = f"the limit is {MAX_STEPS:,}, so lengthen it, or lower limits.max_days"
        raise ScenarioError(
            scenario.source, [Problem("guidance.step_s", f"is {step_s:g}, which would take {steps:,.0f} steps; {fix}")]
        )
