"""A law of your own, for `ionhelm run petropoulos-a --law examples/tangent.py`.

It thrusts along the velocity to change the orbit's size, and leans that by Gauss's equation to keep the orbit round.
"""

from guidance.compiler import flight
from guidance.laws.blend import Spans
from guidance.orbit import Orbit
from guidance.table import Table
from guidance.target import Aim, Goal
from guidance.vectors import Vector, cross, dot, mix, norm, scale

GAINS = (1.0, 2.0)
"""On the size and on the eccentricity. A scenario's `guidance.gains` replaces them."""


@flight
def steer(table: Table, goal: Goal, spans: Spans, aim: Aim, orbit: Orbit) -> tuple[Vector, float]:
    size_miss = aim.a_km / orbit.a_km - 1.0
    shape_miss = mix(aim.e, aim.apse, -orbit.e, orbit.apse)
    outward = scale(1.0 / orbit.radius_km, orbit.r)
    forward = cross(orbit.normal, outward)
    rounding = mix(2.0 * dot(shape_miss, outward), forward, -dot(shape_miss, forward), outward)
    direction = mix(2.0 * table.gains[0] * size_miss / norm(orbit.v), orbit.v, table.gains[1], rounding)
    return direction, size_miss * size_miss + dot(shape_miss, shape_miss)
