"""The values that travel together through the stages of one step."""

import math
from typing import NamedTuple

from guidance.compiler import flight
from guidance.mean import mean_orbit
from guidance.orbit import Orbit, ahead, mean_motion
from guidance.table import Table
from guidance.target import Aim
from guidance.throttle import FULL_THROTTLE, Throttle
from guidance.vectors import Vector


class StepContext(NamedTuple):
    """Its orbits and vectors are in the target's frame."""

    t_s: float
    orbit: Orbit
    """In the elements that guidance steers on, which may be mean ones."""
    osculating: Orbit
    aim: Aim
    """The target orbit, with each free element taken from `orbit`."""
    sun: Vector
    pole: Vector
    attitude: Vector
    """The thrust direction of the last step; with an attitude, of this one."""
    thrust_km_s2: float
    mass_kg: float
    shadow: int
    """The `Shadow` that stops the engine in use."""
    thrusting: bool
    """The engine was running at the end of the last step."""
    least_burn_s: float
    """How long the engine must run, if it runs now."""
    is_chattering: bool
    """The engine is being rested, because the thrust direction swung back and forth."""
    keeping: bool
    """The spacecraft has arrived, and is station-keeping."""
    throttle: Throttle = FULL_THROTTLE
    """What the power allows the engine. `thrust_km_s2` has its share already."""
    most_burn_s: float = math.inf
    """How long the duty cycle lets the engine run, if it runs now."""


@flight
def mean_orbit_of(table: Table, now: StepContext) -> Orbit:
    """Whichever elements guidance steers on."""
    return mean_orbit(now.orbit, now.pole) if table.oblate and not table.mean_elements else now.orbit


@flight
def stride_of(orbit: Orbit, step_s: float) -> float:
    """The eccentric anomaly that one step covers."""
    return mean_motion(orbit) * step_s * orbit.a_km / orbit.radius_km


@flight
def at_mid_step(orbit: Orbit, step_s: float) -> Orbit:
    """The same orbit half a step on, where a direction that is held for the step is best chosen."""
    return ahead(orbit, 0.5 * stride_of(orbit, step_s))
