"""The power budget: what the solar array gives, what the bus leaves of it, and what an engine makes of that."""

import math
from typing import Annotated, NamedTuple

from ground.truth.constants import AU_KM, YEAR_S
from guidance.compiler import compiled
from guidance.records import Floats
from guidance.table import MAX_ENGINES, MAX_THROTTLE_ROWS
from guidance.vectors import Vector, dot

_POWER, _THRUST, _ISP = range(3)


class SolarArray:
    new_w: float
    """At 1 AU and square to the Sun. Zero: no array is modelled, and every engine has all the power that it needs."""
    bus_w: float
    ageing_per_s: float
    """The rate at which the logarithm of the power falls."""
    radiation_share: float
    """The share of the power that radiation damage has left."""
    square_w: float
    """What it gives now, in sunlight and square to the Sun."""
    cosine: float
    """Of the Sun's angle on it."""


class Thrusters:
    """Each engine's throttle table. Its last row is the rated operating point."""

    counts: Annotated[Floats, MAX_ENGINES]
    """Of rows. Zero: the array does not power that engine."""
    rows: Annotated[Floats, MAX_ENGINES, MAX_THROTTLE_ROWS, 3]


class Throttled(NamedTuple):
    """An operating point. All but the first are shares of the rated one."""

    power_w: float
    power: float
    thrust: float
    flow: float


UNTHROTTLED = Throttled(0.0, 1.0, 1.0, 1.0)
OFF = Throttled(0.0, 0.0, 0.0, 0.0)


def set_array(array: SolarArray, new_w: float, bus_w: float, ageing_per_year: float) -> None:
    array.new_w = new_w
    array.bus_w = bus_w
    array.ageing_per_s = -math.log1p(-ageing_per_year) / YEAR_S
    array.radiation_share = array.cosine = 1.0


def set_thruster(thrusters: Thrusters, engine: int, rows: list[list[float]]) -> None:
    thrusters.counts[engine] = len(rows)
    for k, row in enumerate(rows):
        thrusters.rows[engine][k] = row


@compiled
def update_array(array: SolarArray, t_s: float, to_sun: Vector) -> None:
    """Once a step. `to_sun` is in km."""
    sunlight = AU_KM * AU_KM / dot(to_sun, to_sun)
    array.square_w = array.new_w * sunlight * math.exp(-array.ageing_per_s * t_s) * array.radiation_share


@compiled
def spare_w(array: SolarArray) -> float:
    """What the bus leaves for the engine and the battery, in sunlight."""
    return max(array.square_w * array.cosine - array.bus_w, 0.0)


@compiled
def throttled(thrusters: Thrusters, engine: int, offered_w: float) -> Throttled:
    """Thrust and specific impulse are linear between rows. Under the first the engine is off."""
    if thrusters.counts[engine] == 0.0:
        return UNTHROTTLED
    rows = thrusters.rows[engine]
    rated = rows[max(int(thrusters.counts[engine]) - 1, 0)]
    if offered_w < rows[0][_POWER]:
        return OFF
    if offered_w >= rated[_POWER]:
        return Throttled(rated[_POWER], 1.0, 1.0, 1.0)
    k = 0
    while rows[k + 1][_POWER] <= offered_w:
        k += 1
    low, high = rows[k], rows[k + 1]
    along = (offered_w - low[_POWER]) / (high[_POWER] - low[_POWER])
    thrust = ((1.0 - along) * low[_THRUST] + along * high[_THRUST]) / rated[_THRUST]
    isp = ((1.0 - along) * low[_ISP] + along * high[_ISP]) / rated[_ISP]
    return Throttled(offered_w, offered_w / rated[_POWER], thrust, thrust / isp)
