"""The plan of osculating arcs that gives a step the most to do: every node that the board can hold, and no coast."""

import math

from ground.planning.proof import new_plan
from ground.scenario.plan import OSCULATING, Node, Plan, Totals
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from ground.truth.elements import elements_of
from guidance.constants import MU_KM3_S2
from guidance.plan import MAX_NODES

_ARC_RAD = 0.3


def spiral_plan(scenario: Scenario) -> Plan:
    """Edelbaum's tangential spiral, from a circle on the equator at zero longitude. The mass is taken as constant."""
    mass_kg = scenario.spacecraft.mass_kg
    thrust_km_s2 = 1e-3 * scenario.engines[0].force_n / mass_kg
    first_km_s = math.sqrt(MU_KM3_S2 / float(elements_of(scenario.initial_state).a_km))
    angles = [_ARC_RAD * node for node in range(MAX_NODES)]
    speeds = [(first_km_s**4 - 4.0 * MU_KM3_S2 * thrust_km_s2 * angle) ** 0.25 for angle in angles]
    nodes = [
        Node(
            t_s=(first_km_s - speed) / thrust_km_s2,
            left_km_s=speed - speeds[-1],
            a_km=MU_KM3_S2 / speed**2,
            e=(0.0, 0.0, 0.0),
            normal=(0.0, 0.0, 1.0),
            by_a=-0.5 * speed**3 / MU_KM3_S2,
            by_e=(0.0, 0.0, 0.0),
            by_normal=(0.0, 0.0, 0.0),
            threshold=0.0,
            drift_rad=0.0,
            mass_kg=mass_kg,
            thrust_km_s2=thrust_km_s2,
            latitude_argument_rad=angle,
        )
        for angle, speed in zip(angles, speeds, strict=True)
    ]
    totals = Totals(days=nodes[-1].t_s / DAY_S, propellant_kg=0.0, delta_v_m_s=1e3 * nodes[0].left_km_s)
    return new_plan(scenario, "optimal", totals, format_version=OSCULATING, schedule=nodes, hand_over_revolutions=0.0)
