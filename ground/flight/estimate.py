"""A quick estimate of a transfer, from the default law's measure of the delta-v to go."""

import math
from typing import NamedTuple

from ground.flight.progress import Gauge
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S


class Estimate(NamedTuple):
    delta_v_m_s: float
    days: float
    """Of thrust, with no allowance for shadow."""
    propellant_kg: float


def estimate(scenario: Scenario) -> Estimate:
    """As if the last engine flew all of it."""
    delta_v_m_s, engine = 1e3 * Gauge(scenario).whole_km_s, scenario.engines[-1]
    propellant_kg = -scenario.spacecraft.mass_kg * math.expm1(-delta_v_m_s * engine.flow_kg_s / engine.force_n)
    return Estimate(delta_v_m_s, propellant_kg / engine.flow_kg_s / DAY_S, propellant_kg)
