"""Faults of the engine, and the random numbers. They act inside the compiled loop, so every link has the same."""

import math
from typing import Annotated

import numpy as np

from ground.loop.receiver import DRAWS_A_STEP, DROPOUT_DRAW, TIME_DRAW
from ground.scenario.schema import MAX_SPANS, Faults
from guidance.compiler import compiled
from guidance.records import Floats
from guidance.vectors import X_AXIS, Vector, cross, load, mix, unit

BLOCK_STEPS = 8192
"""Of random numbers. No batch of steps may be longer, and another size would give every seed other noise."""


class CraftFaults:
    flame_out_count: int
    flame_outs_s: Annotated[Floats, MAX_SPANS, 2]
    pointing: Annotated[Floats, 3]
    """Where the engine pushes: along the command, and along two axes across it."""


def set_faults(record: CraftFaults, faults: Faults) -> None:
    record.flame_out_count = len(faults.flame_outs_s)
    record.flame_outs_s[: record.flame_out_count] = np.reshape(faults.flame_outs_s, (-1, 2))
    record.pointing[:] = misalignment(faults.pointing_error_deg, faults.seed)


def misalignment(error_deg: float, seed: int) -> Vector:
    """As `CraftFaults.pointing`. The seed chooses which way the error lies."""
    error = math.radians(error_deg)
    azimuth = math.tau * np.random.default_rng([seed, 0]).random()
    return math.cos(error), math.sin(error) * math.cos(azimuth), math.sin(error) * math.sin(azimuth)


class Draws:
    """A ring of random numbers, indexed by step. Each block has its own seed, so batching does not change them."""

    def __init__(self, faults: Faults) -> None:
        self._seed = faults.seed
        self._blocks = 0
        has_noise = faults.position_noise_km or faults.velocity_noise_m_s or faults.time_noise_s
        self._needed = bool(has_noise or faults.navigation_dropout)
        self.ring = np.zeros((2 * BLOCK_STEPS if self._needed else 1, DRAWS_A_STEP))

    def prepare(self, step: int) -> None:
        """Fill the ring from this step to one block further."""
        size = BLOCK_STEPS
        while self._needed and self._blocks * size <= step + size:
            random = np.random.default_rng([self._seed, 1 + self._blocks])
            at = self._blocks % 2 * size
            self.ring[at : at + size, :6] = random.standard_normal((size, 6))
            self.ring[at : at + size, DROPOUT_DRAW] = random.random(size)
            self.ring[at : at + size, TIME_DRAW] = random.standard_normal(size)
            self._blocks += 1


@compiled
def pointed(faults: CraftFaults, direction: Vector, state: Floats) -> Vector:
    """The error is a fixed misalignment, on a spacecraft that rolls to keep one side towards the orbit's normal."""
    along, aside, across = load(faults.pointing, 0)
    if along == 1.0:
        return direction
    r = load(state, 0)
    side = unit(cross(cross(r, load(state, 3)), direction), unit(r, X_AXIS))
    return unit(mix(along, direction, 1.0, mix(aside, side, across, cross(direction, side))), direction)


@compiled
def flame(faults: CraftFaults, t_s: float, until_s: float) -> tuple[bool, float]:
    """Whether the engine can burn now, and `until_s` brought forward to when that next changes."""
    burning = True
    for k in range(faults.flame_out_count):
        start_s, end_s = faults.flame_outs_s[k, 0], faults.flame_outs_s[k, 1]
        if t_s < end_s:
            burning = burning and t_s < start_s
            until_s = min(until_s, start_s if t_s < start_s else end_s)
    return burning, until_s
