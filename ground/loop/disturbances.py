"""Faults of the sensors and the engine. They act inside the compiled loop, so they are the same on every link."""

import math
from typing import Annotated

import numpy as np

from ground.scenario.schema import MAX_SPANS, Faults, Navigation
from ground.truth.constants import EARTH_RADIUS_KM
from guidance.compiler import compiled
from guidance.records import Floats
from guidance.vectors import X_AXIS, Vector, cross, load, mix, norm, unit

DRAWS_A_STEP = 7


class CraftFaults:
    noise: Annotated[Floats, 6]
    bias: Annotated[Floats, 6]
    bias_from_s: float
    dropout: float
    outage_count: int
    outages_s: Annotated[Floats, MAX_SPANS, 2]
    flame_out_count: int
    flame_outs_s: Annotated[Floats, MAX_SPANS, 2]
    pointing: Annotated[Floats, 3]
    """Where the engine pushes: along the command, and along two axes across it."""


class Receiver:
    """When a state comes. The first always does: it is the launcher's."""

    every_s: float
    below_km: float
    """A radius."""
    due_s: float


def set_receiver(receiver: Receiver, keys: Navigation) -> None:
    receiver.every_s, receiver.below_km = keys.fix_every_s or 0.0, EARTH_RADIUS_KM + (keys.max_altitude_km or math.inf)


def set_faults(record: CraftFaults, faults: Faults) -> None:
    record.noise[:] = np.repeat([faults.position_noise_km, 1e-3 * faults.velocity_noise_m_s], 3)
    record.bias[:] = np.r_[faults.position_bias_km, 1e-3 * np.array(faults.velocity_bias_m_s)]
    record.bias_from_s, record.dropout = faults.bias_from_s, faults.navigation_dropout
    record.outage_count, record.flame_out_count = len(faults.navigation_outages_s), len(faults.flame_outs_s)
    record.outages_s[: record.outage_count] = np.reshape(faults.navigation_outages_s, (-1, 2))
    record.flame_outs_s[: record.flame_out_count] = np.reshape(faults.flame_outs_s, (-1, 2))
    error, azimuth = (
        math.radians(faults.pointing_error_deg),
        math.tau * np.random.default_rng([faults.seed, 0]).random(),
    )
    record.pointing[:] = math.cos(error), math.sin(error) * math.cos(azimuth), math.sin(error) * math.sin(azimuth)


class Draws:
    """A ring of random numbers, indexed by step. Each block has its own seed, so batching does not change them."""

    def __init__(self, faults: Faults, block_steps: int) -> None:
        self._seed, self._block_steps, self._blocks = faults.seed, block_steps, 0
        self._needed = bool(faults.position_noise_km or faults.velocity_noise_m_s or faults.navigation_dropout)
        self.ring = np.zeros((2 * block_steps if self._needed else 1, DRAWS_A_STEP))

    def prepare(self, step: int) -> None:
        """Fill the ring from this step to one block further."""
        size = self._block_steps
        while self._needed and self._blocks * size <= step + size:
            random = np.random.default_rng([self._seed, 1 + self._blocks])
            at = self._blocks % 2 * size
            self.ring[at : at + size, :6] = random.standard_normal((size, 6))
            self.ring[at : at + size, 6] = random.random(size)
            self._blocks += 1


@compiled
def spoil_navigation(faults: CraftFaults, receiver: Receiver, draws: Floats, nav: Floats) -> None:
    lost = draws[6] < faults.dropout or nav[0] < receiver.due_s
    lost = lost or (nav[0] > 0.0 and norm(load(nav, 1)) > receiver.below_km)
    for k in range(faults.outage_count):
        lost = lost or faults.outages_s[k, 0] <= nav[0] < faults.outages_s[k, 1]
    if not lost:
        receiver.due_s = nav[0] + receiver.every_s - 1e-3
    for k in range(6):
        error = faults.noise[k] * draws[k] + (faults.bias[k] if nav[0] >= faults.bias_from_s else 0.0)
        nav[1 + k] = math.nan if lost else nav[1 + k] + error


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
