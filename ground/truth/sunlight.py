"""How much of the Sun's disc a spherical Earth hides."""

import math

from ground.truth.constants import EARTH_RADIUS_KM, SUN_RADIUS_KM
from guidance.compiler import compiled
from guidance.vectors import Vector, clamp, dot, norm, sub


@compiled
def _discs(r: Vector, sun: Vector) -> tuple[float, float, float]:
    """As the spacecraft sees them: the sines of the Earth's and Sun's radii, and the cosine of their separation."""
    to_sun = sub(sun, r)
    radius, distance = norm(r), norm(to_sun)
    return min(EARTH_RADIUS_KM / radius, 1.0), SUN_RADIUS_KM / distance, -dot(r, to_sun) / (radius * distance)


@compiled
def shadow_edges(r: Vector, sun: Vector) -> tuple[float, float, float]:
    """Functions that are negative inside the penumbra, the umbra and the cylinder. Each is a difference of cosines."""
    earth, solar, separation = _discs(r, sun)
    cosine = math.sqrt(1.0 - earth * earth)
    both = cosine * math.sqrt(1.0 - solar * solar)
    cylinder = cosine + dot(r, sun) / (norm(r) * norm(sun))
    return both - earth * solar - separation, both + earth * solar - separation, cylinder


@compiled
def lit_share(r: Vector, sun: Vector) -> float:
    """The share of the solar disc that is in view."""
    earth_sine, solar_sine, cosine = _discs(r, sun)
    if cosine < math.sqrt(1.0 - earth_sine * earth_sine) - 2.0 * solar_sine:
        return 1.0
    earth, solar, apart = math.asin(earth_sine), math.asin(solar_sine), math.acos(min(cosine, 1.0))
    if apart >= earth + solar:
        return 1.0
    if apart <= abs(earth - solar):
        return max(1.0 - earth * earth / (solar * solar), 0.0)
    # The lens where two circles overlap; `offset` runs from the Sun's centre to their common chord.
    offset = ((apart - earth) * (apart + earth) + solar * solar) / (2.0 * apart)
    half_chord = math.sqrt(max(solar * solar - offset * offset, 0.0))
    lens = solar * solar * math.atan2(half_chord, offset) + earth * earth * math.atan2(half_chord, apart - offset)
    return clamp(1.0 - (lens - apart * half_chord) / (math.pi * solar * solar), 0.0, 1.0)
