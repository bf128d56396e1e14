"""3-vectors as tuples, which live in registers and need no heap."""

import math

from guidance.compiler import flight
from guidance.records import Floats

Vector = tuple[float, float, float]
Axes = tuple[Vector, Vector, Vector]

ZERO = (0.0, 0.0, 0.0)
X_AXIS = (1.0, 0.0, 0.0)
Y_AXIS = (0.0, 1.0, 0.0)
Z_AXIS = (0.0, 0.0, 1.0)


@flight
def add(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@flight
def sub(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@flight
def scale(k: float, a: Vector) -> Vector:
    return k * a[0], k * a[1], k * a[2]


@flight
def mix(j: float, a: Vector, k: float, b: Vector) -> Vector:
    """j a + k b"""
    return j * a[0] + k * b[0], j * a[1] + k * b[1], j * a[2] + k * b[2]


@flight
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@flight
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@flight
def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@flight
def unit(a: Vector, fallback: Vector) -> Vector:
    """`a` at length one, or `fallback` where it is too short to have a direction."""
    length = norm(a)
    return scale(1.0 / length, a) if length > 1e-14 else fallback


@flight
def reject(a: Vector, axis: Vector) -> Vector:
    """The part of `a` at right angles to a unit axis."""
    return mix(1.0, a, -dot(a, axis), axis)


@flight
def load(array: Floats, at: int) -> Vector:
    return array[at], array[at + 1], array[at + 2]


@flight
def store(array: Floats, at: int, a: Vector) -> None:
    array[at] = a[0]
    array[at + 1] = a[1]
    array[at + 2] = a[2]


@flight
def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
