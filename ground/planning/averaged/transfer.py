"""An averaged transfer under feedback, from the start until it arrives or is stuck."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ground.planning.averaged.dynamics import Steering, advance, delta_v_left, lay_out
from ground.planning.averaged.model import SIZE, Model
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from guidance.averaged.equinoctial import SLOW
from guidance.averaged.model import DELTA_V, MASS, TIME, orbit_in
from guidance.compiler import compiled
from guidance.orbit import Orbit
from guidance.records import Floats
from guidance.steer.modes.terminal.mode import HAND_OVER_REVOLUTIONS
from guidance.steer.remaining import revolutions_of
from guidance.target import is_inside

WIDTH = SIZE + SLOW
"""A row of a track is a state, then the costate that steers the step from it."""

_PATIENCE = 5.0  # Steering is stuck once it has spent this many times the least delta-v left, with no new low.
_UNFINISHED = 3.0  # Delta-v that was never flown is charged this many times over.

Prepare = Callable[[Model, Any, Floats, Orbit, float], float]
"""Takes the model, its own memory, the state, its orbit and the delta-v left. Gives the length of the step."""


class Transfer(NamedTuple):
    track: Floats
    left_km_s: float
    """Zero if it arrived."""

    @classmethod
    def of(cls, fill: Callable[[Floats], tuple[int, float]], rows: int) -> "Transfer":
        track = np.empty((rows, WIDTH))
        count, left_km_s = fill(track)
        return cls(track[:count], left_km_s)

    def charged_days(self, scenario: Scenario) -> float:
        """The time, or for a transfer that fails, more than any that arrives, and the more the further off it ends."""
        unflown_s = _UNFINISHED * 1e3 * self.left_km_s * scenario.spacecraft.mass_kg / scenario.engines[-1].force_n
        return scenario.limits.max_days + unflown_s / DAY_S if self.left_km_s else float(self.track[-1, TIME] / DAY_S)


@compiled
def fly_averaged(model: Model, memory: Any, prepare: Prepare, steer: Steering, track: Floats) -> tuple[int, float]:
    """Fills the track. Returns its length, and the delta-v that was left if it did not arrive.

    It lasts until the last element is in its box, which is Kitamura's greatest of the elements' times. On the board
    terminal guidance flies the last revolution, so that is charged as its delta-v, in a last row with the same orbit.
    """
    revolution = model.revolution
    least = math.inf
    spent = 0.0
    left = math.inf
    for k in range(WIDTH):
        track[0, k] = model.start[k] if k < SIZE else 0.0
    for count in range(1, len(track)):
        now = track[count - 1]
        x = track[count]
        for k in range(WIDTH):
            x[k] = now[k]
        orbit = orbit_in(model, x)
        lay_out(model, x)
        left = delta_v_left(model, orbit)
        thrust = revolution.thrust_km_s2
        if is_inside(model.goal, orbit, 1.0):
            return count, 0.0
        if revolutions_of(left, orbit, thrust) < HAND_OVER_REVOLUTIONS:
            x[TIME], x[DELTA_V] = x[TIME] + left / thrust, x[DELTA_V] + left
            x[MASS] -= revolution.flow_kg_s * left / thrust
            return count + 1, 0.0
        least, spent = (left, x[DELTA_V]) if left < 0.995 * least else (least, spent)
        if x[TIME] > model.end_s or x[MASS] < model.table.dry_mass_kg or x[DELTA_V] - spent > _PATIENCE * least:
            return count, left
        span_s = prepare(model, memory, x, orbit, left)
        for k in range(SLOW):
            now[SIZE + k] = x[SIZE + k] = model.costate[k]
        if not advance(model, steer, x, span_s):
            return count, left
    return len(track), left
