"""The reference orbits of a schedule, and the spacecraft's deviation from them."""

import math
from typing import NamedTuple

from guidance import plan as record
from guidance.compiler import flight
from guidance.constants import MU_KM3_S2
from guidance.costs import ECCENTRICITY_COST, PLANE_COST
from guidance.orbit import Orbit
from guidance.records import Floats
from guidance.vectors import Vector, dot, load, mix, scale, sub, unit

E_PRICE = ECCENTRICITY_COST**2
PLANE_PRICE = PLANE_COST**2
A_PRICE = 0.25
"""A change of a by the share x costs x / 2 of the orbital speed."""
_UNFIT = 0.5
_UNFIT_REVOLUTIONS = 3.0
"""The plan is given up when the deviation costs half the delta-v left, and three revolutions of thrust more."""
_ROUND = 1e-4
"""An orbit whose eccentricity and inclination are under about the root of this shows no turn about the pole."""


class Deviation(NamedTuple):
    a: float
    """As a share of a."""
    e: Vector
    normal: Vector
    cos: float
    sin: float
    """Of the angle about the pole through which the reference was turned to meet the orbit."""


class Between(NamedTuple):
    """A place in the schedule."""

    below: int
    """The node before it."""
    share: float
    """Of the way to the next."""


@flight
def number_at(nodes: Floats, here: Between, column: int) -> float:
    return _number(nodes[here.below], nodes[here.below + 1], here.share, column)


@flight
def vector_at(nodes: Floats, here: Between, column: int) -> Vector:
    return _vector(nodes[here.below], nodes[here.below + 1], here.share, column)


@flight
def is_unfit(off: Deviation, orbit: Orbit, left_km_s: float, revolution_km_s: float) -> bool:
    return math.sqrt(MU_KM3_S2 / orbit.a_km * price_of(off)) > _UNFIT * left_km_s + _UNFIT_REVOLUTIONS * revolution_km_s


@flight
def deviation(first: Floats, last: Floats, share: float, orbit: Orbit, may_turn: bool) -> Deviation:
    e = _vector(first, last, share, record.E)
    normal = unit(_vector(first, last, share, record.NORMAL), orbit.normal)
    own_e = scale(orbit.e, orbit.apse)
    own_normal = orbit.normal
    cos, sin = 1.0, 0.0
    if may_turn:
        cos = E_PRICE * (e[0] * own_e[0] + e[1] * own_e[1]) + _ROUND
        sin = E_PRICE * (e[0] * own_e[1] - e[1] * own_e[0])
        cos += PLANE_PRICE * (normal[0] * own_normal[0] + normal[1] * own_normal[1])
        sin += PLANE_PRICE * (normal[0] * own_normal[1] - normal[1] * own_normal[0])
        cos, sin, _ = unit((cos, sin, 0.0), (1.0, 0.0, 0.0))
    a = 1.0 - _number(first, last, share, record.A_KM) / orbit.a_km
    return Deviation(a, sub(own_e, turned(e, cos, sin)), sub(own_normal, turned(normal, cos, sin)), cos, sin)


@flight
def price_of(off: Deviation) -> float:
    """The square of the delta-v that would undo it, over that of the orbital speed."""
    return A_PRICE * off.a * off.a + E_PRICE * dot(off.e, off.e) + PLANE_PRICE * dot(off.normal, off.normal)


@flight
def turned(vector: Vector, cos: float, sin: float) -> Vector:
    return cos * vector[0] - sin * vector[1], sin * vector[0] + cos * vector[1], vector[2]


@flight
def _number(first: Floats, last: Floats, share: float, column: int) -> float:
    value: float = first[column] + share * (last[column] - first[column])
    return value


@flight
def _vector(first: Floats, last: Floats, share: float, column: int) -> Vector:
    return mix(1.0 - share, load(first, column), share, load(last, column))
