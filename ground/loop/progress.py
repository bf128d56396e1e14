"""How far along a transfer is, for showing to people."""

import math

from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from ground.truth.elements import elements_of
from ground.truth.state import Truth
from guidance.laws.delta_v import steer_delta_v
from guidance.orbit import is_elliptic, orbit_of
from guidance.records import Floats, allocate
from guidance.target import Goal, aim_at, set_goal
from guidance.vectors import load


class Gauge:
    """Measures progress by the estimate of delta-v left to go, whichever law is flying."""

    def __init__(self, scenario: Scenario) -> None:
        self._table = scenario.table[0]
        self._goal: Goal = allocate(Goal)[0]
        set_goal(self._goal, self._table)
        self.whole_km_s = max(self._left(scenario.initial_state), 1e-9)

    def _left(self, state: Floats) -> float:
        r, v = load(state, 0), load(state, 3)
        if not is_elliptic(r, v):
            return math.inf
        orbit = orbit_of(r, v)
        return math.sqrt(steer_delta_v(self._table, self._goal, aim_at(self._goal, orbit), orbit)[1])

    def read(self, truth: Truth) -> tuple[float, str]:
        now = elements_of(truth.state)
        words = f"day {truth.t_s / DAY_S:.1f}  a {now.a_km:.0f} km  e {now.e:.3f}  i {now.i_deg:.2f} deg"
        return max(0.0, 1.0 - self._left(truth.state) / self.whole_km_s), words
