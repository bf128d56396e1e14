"""The truth's power budget in the loop: it is worked out at the start of each step, and holds for that step."""

import math
from typing import Annotated, Any

from ground.loop.pointing import array_cosine
from ground.scenario.power import throttle_rows
from ground.scenario.radiation import cell_of
from ground.scenario.resolved import Scenario
from ground.scenario.schema import Array
from ground.truth.power import SolarArray, Thrusters, set_array, set_thruster, spare_w, update_array
from ground.truth.radiation import Damage, set_damage
from ground.truth.sky import SUN, body_at
from ground.truth.state import Truth, World
from guidance.attitude.rotations import product, quaternion_of
from guidance.attitude.turning import quaternion_in
from guidance.command import Command
from guidance.compiler import compiled
from guidance.records import Floats
from guidance.vectors import ZERO, Vector, load, scale, sub


class Supply:
    array: SolarArray
    thrusters: Thrusters
    damage: Damage
    array_axis: Annotated[Floats, 3]
    """In the body. Zero: there is no attitude, and the array is always square to the Sun."""
    has_begun: int
    reading_w: float
    """What the board is told that the engine may draw."""


def set_solar_array(supply: Supply, array: Array, dose_mev_g: float = 0.0) -> None:
    set_array(supply.array, array.power_w, array.bus_w, array.ageing_per_year)
    if array.coverglass_um:
        set_damage(supply.damage, array.coverglass_um, cell_of(array), dose_mev_g)


def set_supply(supply: Supply, scenario: Scenario) -> None:
    if array := scenario.array:
        set_solar_array(supply, array)
        if scenario.attitude:
            supply.array_axis[:] = scenario.attitude.array_axis
    for k, engine in enumerate(scenario.engines):
        set_thruster(supply.thrusters, k, throttle_rows(scenario, engine))


@compiled
def update_supply(supply: Supply, world: World, command: Command, step_s: float, needs_sun: bool) -> None:
    """For the step that begins now. The command is that of the last. The first step finds the array facing the Sun."""
    truth: Truth = world.truth[0]
    if supply.array.new_w > 0.0:
        supply.array.radiation_share = 1.0 - supply.damage.loss
        to_sun = sub(body_at(world.sky, SUN, truth.t_s), load(truth.state, 0))
        update_array(supply.array, truth.t_s, to_sun)
        supply.array.cosine = _cosine_after(supply, command, step_s, to_sun) if supply.has_begun else 1.0
        supply.has_begun = 1
        supply.reading_w = 0.0 if truth.dark and needs_sun else spare_w(supply.array)


@compiled
def _cosine_after(supply: Supply, command: Command, step_s: float, to_sun: Vector) -> float:
    """Of the Sun's angle on the array, once the body has turned as it was commanded to."""
    axis = load(supply.array_axis, 0)
    before = quaternion_in(command)
    if axis == ZERO or before == (0.0, 0.0, 0.0, 0.0):
        return 1.0
    return array_cosine(product(before, quaternion_of(scale(step_s, load(command.rate_rad_s, 0)))), axis, to_sun)


@compiled
def offered_w(supply: Supply) -> float:
    """To the engine and the battery, in sunlight. With no array there is no limit."""
    return spare_w(supply.array) if supply.array.new_w > 0.0 else math.inf


def array_summary(supply: Supply) -> dict[str, Any] | None:
    array = supply.array
    damage = supply.damage
    found = {"dose_mev_g": damage.dose_mev_g, "radiation_loss": damage.loss, "power_w": array.square_w}
    return {name: float(value) for name, value in found.items()} if array.new_w else None
