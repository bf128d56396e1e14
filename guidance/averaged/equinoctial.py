"""Equinoctial elements (Broucke and Cefola 1972), and how thrust changes them.

A state `x` begins with log a, the eccentricity vector (f, g) and the inclination vector (h, k). They are measured in a
frame whose `axes` are chosen for the transfer, since the elements are singular for an orbit opposite to its pole.
"""

import math

from guidance.compiler import flight
from guidance.constants import MU_KM3_S2
from guidance.orbit import Orbit
from guidance.primer import Costate
from guidance.records import Floats
from guidance.vectors import X_AXIS, Y_AXIS, Axes, Vector, add, cross, dot, load, mix, scale, unit

LOG_A, F, G, H, K = range(5)
SLOW = 5

Rows = tuple[Vector, Vector, Vector, Vector, Vector]


@flight
def axes_for(first_normal: Vector, last_normal: Vector) -> Axes:
    """The north or the south pole, so that J2 cannot turn the orbit onto the singularity; else one between the two."""
    north = 1.0 if first_normal[2] + last_normal[2] >= 0.0 else -1.0
    if min(north * first_normal[2], north * last_normal[2]) > -0.7:
        return X_AXIS, (0.0, north, 0.0), (0.0, 0.0, north)
    pole = unit(add(first_normal, last_normal), unit(cross(first_normal, X_AXIS), Y_AXIS))
    x = unit(cross(pole, first_normal), X_AXIS)
    return x, cross(pole, x), pole


@flight
def slow_elements(axes: Floats, orbit: Orbit) -> tuple[float, float, float, float, float]:
    """Of an orbit in the target's frame."""
    one, two, pole = load(axes[0], 0), load(axes[1], 0), load(axes[2], 0)
    h = -dot(orbit.normal, two) / (1.0 + dot(orbit.normal, pole))
    k = dot(orbit.normal, one) / (1.0 + dot(orbit.normal, pole))
    first, second, _normal = _plane(axes, h, k)
    return math.log(orbit.a_km), orbit.e * dot(orbit.apse, first), orbit.e * dot(orbit.apse, second), h, k


@flight
def costate_in_frame(axes: Floats, x: Floats, slopes: Floats) -> Costate:
    """The chain rule, from slopes with respect to the slow elements to those with respect to a and the two vectors."""
    first, second, _normal = plane_of(axes, x)
    lever = 0.5 * (1.0 + x[H] * x[H] + x[K] * x[K])
    twist = slopes[G] * x[F] - slopes[F] * x[G]  # A tilt also turns the directions that f and g are measured along.
    by_normal = mix(lever * slopes[K] + twist * x[H], first, twist * x[K] - lever * slopes[H], second)
    return Costate(slopes[LOG_A] * math.exp(-x[LOG_A]), mix(slopes[F], first, slopes[G], second), by_normal)


@flight
def plane_of(axes: Floats, x: Floats) -> tuple[Vector, Vector, Vector]:
    """In the target's frame: the direction that longitudes start from, the one a quarter turn on, and the normal."""
    return _plane(axes, x[H], x[K])


@flight
def _plane(axes: Floats, h: float, k: float) -> Axes:
    size = 1.0 / (1.0 + h * h + k * k)
    one, two, pole = load(axes[0], 0), load(axes[1], 0), load(axes[2], 0)
    first = scale(size, add(mix(1.0 + h * h - k * k, one, 2.0 * h * k, two), scale(-2.0 * k, pole)))
    second = scale(size, add(mix(2.0 * h * k, one, 1.0 - h * h + k * k, two), scale(2.0 * h, pole)))
    return first, second, cross(first, second)


@flight
def orbit_at(plane: tuple[Vector, Vector, Vector], a_km: float, x: Floats, cos: float, sin: float) -> Orbit:
    """At the true longitude that has this cosine and sine."""
    first, second, normal = plane
    f, g = x[F], x[G]
    p = a_km * (1.0 - f * f - g * g)
    radius = p / (1.0 + f * cos + g * sin)
    speed = math.sqrt(MU_KM3_S2 / p)
    radial = mix(cos, first, sin, second)
    v = mix(-speed * (sin + g), first, speed * (cos + f), second)
    apse = unit(mix(f, first, g, second), radial)
    return Orbit(scale(radius, radial), v, radius, a_km, math.sqrt(f * f + g * g), speed * p, apse, normal)


@flight
def local(orbit: Orbit, vector: Vector) -> Vector:
    """The radial, transverse and normal parts."""
    radial = scale(1.0 / orbit.radius_km, orbit.r)
    return dot(vector, radial), dot(vector, cross(orbit.normal, radial)), dot(vector, orbit.normal)


@flight
def gauss(a_km: float, x: Floats, cos: float, sin: float) -> Rows:
    """Each row's dot product with the local acceleration is the rate of its element."""
    f, g, h, k = x[F], x[G], x[H], x[K]
    p_over_a = 1.0 - f * f - g * g
    w = 1.0 + f * cos + g * sin
    q = math.sqrt(a_km * p_over_a / MU_KM3_S2)
    lever = q / w
    lift = lever * (h * sin - k * cos)
    turn = 0.5 * lever * (1.0 + h * h + k * k)
    return (
        (2.0 * q / p_over_a * (f * sin - g * cos), 2.0 * q / p_over_a * w, 0.0),
        (q * sin, lever * ((w + 1.0) * cos + f), -lift * g),
        (-q * cos, lever * ((w + 1.0) * sin + g), lift * f),
        (0.0, 0.0, turn * cos),
        (0.0, 0.0, turn * sin),
    )


@flight
def true_from_eccentric(x: Floats, cos: float, sin: float) -> tuple[float, float, float]:
    """The cosine and sine of the true longitude, and r / a."""
    f, g = x[F], x[G]
    pull = (f * sin - g * cos) / (1.0 + math.sqrt(1.0 - f * f - g * g))
    radius = 1.0 - f * cos - g * sin
    return (cos - f + g * pull) / radius, (sin - g - f * pull) / radius, radius


@flight
def eccentric_from_true(x: Floats, longitude: float) -> float:
    """The eccentric longitude, within half a turn of the true longitude."""
    f, g = x[F], x[G]
    cos, sin = math.cos(longitude), math.sin(longitude)
    return longitude - 2.0 * math.atan2(f * sin - g * cos, 1.0 + math.sqrt(1.0 - f * f - g * g) + f * cos + g * sin)
