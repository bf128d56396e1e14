"""The true longitudes at which an orbit enters and leaves the Earth's shadow."""

import math

from guidance.averaged.equinoctial import F, G
from guidance.compiler import flight
from guidance.constants import EARTH_RADIUS_KM
from guidance.records import Floats
from guidance.sky.shadow import cone_sine
from guidance.vectors import Vector, clamp, dot, norm

_GRAZING = 0.01  # Radians. An eclipse grows as the root of its depth; under this it is made to start smoothly.

Shape = tuple[float, float, float, float, float]


@flight
def shadow_arc(shadow: int, sun: Vector, first: Vector, second: Vector, a_km: float, x: Floats) -> tuple[float, float]:
    """Where the orbit misses the shadow, both are the longitude of its nearest approach."""
    distance = norm(sun)
    ratio = EARTH_RADIUS_KM / (a_km * (1.0 - x[F] * x[F] - x[G] * x[G]))
    shape = -dot(first, sun) / distance, -dot(second, sun) / distance, ratio, ratio * x[F], ratio * x[G]
    sine = cone_sine(shadow, distance)
    middle = math.atan2(shape[1], shape[0])
    depth = 0.0
    for _ in range(30):
        depth, slope, bend = _depth(shape, sine, middle)
        move = clamp(slope / max(-bend, 0.1), -0.5, 0.5)
        middle += move
        if abs(move) < 1e-8:
            break
    if depth <= 0.0:
        return middle, middle
    half = math.sqrt(2.0 * depth)
    share = half * half / math.hypot(half * half, _GRAZING * _GRAZING)
    entry = _edge(shape, sine, middle, -half)
    leave = _edge(shape, sine, middle, half)
    return middle + share * entry, middle + share * leave


@flight
def _depth(shape: Shape, sine: float, longitude: float) -> tuple[float, float, float]:
    """A difference of cosines that is positive in the shadow, with its first two derivatives."""
    cos, sin = math.cos(longitude), math.sin(longitude)
    behind, swing = shape[0] * cos + shape[1] * sin, shape[3] * cos + shape[4] * sin
    earth, earth_slope = min(shape[2] + swing, 0.999), shape[4] * cos - shape[3] * sin  # The sine of its radius.
    root = math.sqrt(1.0 - earth * earth)
    cosine = math.sqrt(1.0 - sine * sine)
    by_earth = earth / root * cosine + sine
    return (
        behind - root * cosine + earth * sine,
        shape[1] * cos - shape[0] * sin + by_earth * earth_slope,
        -behind - by_earth * swing + earth_slope * earth_slope * cosine / (root * root * root),
    )


@flight
def _edge(shape: Shape, sine: float, middle: float, offset: float) -> float:
    """Newton's method, kept inside a bracket."""
    inside = 0.0
    outside = math.copysign(math.pi, offset)
    for _ in range(50):
        depth, slope, _bend = _depth(shape, sine, middle + offset)
        inside, outside = (offset, outside) if depth > 0.0 else (inside, offset)
        move = -depth / slope if slope != 0.0 else math.inf
        if abs(move) < 1e-8:
            return offset + move
        offset = (
            offset + move if (offset + move - inside) * (offset + move - outside) < 0.0 else 0.5 * (inside + outside)
        )
    return offset
