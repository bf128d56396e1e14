"""The arcs between osculating nodes, and the spacecraft's place on them.

The place is found by the angle round the orbit, and the revolution by the orbit itself. No clock is read, so a flight
that has lost time flies the same arcs later.
"""

import math

from guidance import plan as record
from guidance.compiler import flight
from guidance.constants import MU_KM3_S2
from guidance.orbit import Orbit, angle_about, node_of, period_s
from guidance.primer import Costate
from guidance.records import Floats
from guidance.steer.reference import Between, Deviation, deviation, number_at, price_of, vector_at
from guidance.target import wrapped
from guidance.vectors import Vector, add, clamp, cross, dot, load, mix, norm, reject, scale, unit

LONGEST_RAD = 4.0
"""The most that an arc may sweep, so that an angle before it cannot be taken for one after it."""
SLACK_RAD = 0.8
"""The furthest that the spacecraft is ever meant to be outside its arc."""
NOWHERE = -1

_CLEARLY_NEARER = 0.5
"""Another revolution is taken up only if the deviation from it has under this share of the price."""


@flight
def is_burn(nodes: Floats, count: int, arc: int) -> bool:
    """There is none before the first arc or after the last."""
    return 0 <= arc < count - 1 and nodes[max(arc, 0), record.LEFT_KM_S] > nodes[max(arc + 1, 0), record.LEFT_KM_S]


@flight
def burn_about(nodes: Floats, count: int, arc: int) -> tuple[int, int]:
    """The first and the last arc of the burn that this one is in."""
    first = last = arc
    for _ in range(record.MAX_NODES):
        if is_burn(nodes, count, first - 1):
            first -= 1
        elif is_burn(nodes, count, last + 1):
            last += 1
        else:
            break
    return first, last


@flight
def radial_of(node: Floats) -> Vector:
    normal = load(node, record.NORMAL)
    ascending = node_of(normal)
    angle = node[record.LATITUDE_ARGUMENT_RAD]
    return mix(math.cos(angle), ascending, math.sin(angle), cross(normal, ascending))


@flight
def sweep_of(first: Floats, last: Floats) -> float:
    angle = angle_about(load(first, record.NORMAL), radial_of(first), radial_of(last))
    return max(_nearest_turn(angle, 0.5 * LONGEST_RAD), 1e-9)


@flight
def _nearest_turn(angle: float, near: float) -> float:
    return near + wrapped(angle - near)


@flight
def place_on(nodes: Floats, arc: int, orbit: Orbit) -> Between:
    """Its share is under zero before the arc, and over one beyond it."""
    below = max(arc, 0)
    sweep = sweep_of(nodes[below], nodes[below + 1])
    to_go = _nearest_turn(angle_about(orbit.normal, orbit.r, radial_of(nodes[below + 1])), 0.5 * sweep)
    return Between(below, 1.0 - to_go / sweep)


@flight
def is_near(nodes: Floats, arc: int, orbit: Orbit) -> bool:
    """Whether the spacecraft is on the arc, or within the slack of it."""
    here = place_on(nodes, arc, orbit)
    return abs(here.share - within(here).share) * sweep_of(nodes[here.below], nodes[here.below + 1]) < SLACK_RAD


@flight
def within(here: Between) -> Between:
    return Between(here.below, clamp(here.share, 0.0, 1.0))


@flight
def deviation_at(nodes: Floats, here: Between, orbit: Orbit) -> Deviation:
    return deviation(nodes[here.below], nodes[here.below + 1], within(here).share, orbit, False)


@flight
def point_at(nodes: Floats, here: Between, sweep: float) -> Orbit:
    """The reference orbit, which is taken to change evenly along the arc."""
    start = radial_of(nodes[here.below])
    normal = unit(vector_at(nodes, within(here), record.NORMAL), load(nodes[here.below], record.NORMAL))
    start = unit(reject(start, normal), start)
    radial = mix(math.cos(here.share * sweep), start, math.sin(here.share * sweep), cross(normal, start))
    a_km = number_at(nodes, within(here), record.A_KM)
    e = reject(vector_at(nodes, within(here), record.E), normal)
    p_km = a_km * (1.0 - dot(e, e))
    radius_km = p_km / (1.0 + dot(e, radial))
    speed = math.sqrt(MU_KM3_S2 / p_km)
    v = scale(speed, cross(normal, add(e, radial)))
    return Orbit(scale(radius_km, radial), v, radius_km, a_km, norm(e), speed * p_km, unit(e, radial), normal)


@flight
def costate_on(node: Floats, orbit: Orbit) -> Costate:
    """Its primer vector is the planned direction on the arc from that node. The costate of log a is constant there."""
    by_a = node[record.BY_A] * node[record.A_KM] / orbit.a_km
    return Costate(-by_a, scale(-1.0, load(node, record.BY_E)), scale(-1.0, load(node, record.BY_NORMAL)))


@flight
def nearest_arc(nodes: Floats, count: int, orbit: Orbit) -> int:
    """Of those that pass the spacecraft's angle, the one whose orbit is most like its own."""
    nearest, least = NOWHERE, math.inf
    for arc in range(count - 1):
        here = place_on(nodes, arc, orbit)
        is_early = arc == 0 and here.share < 0.0 and is_near(nodes, arc, orbit)
        if is_early or 0.0 <= here.share <= 1.0:
            price = price_of(deviation_at(nodes, here, orbit))
            if price < least:
                nearest, least = arc, price
    return nearest


@flight
def best_revolution(nodes: Floats, count: int, arc: int, orbit: Orbit) -> int:
    """That arc, or its like on another revolution. After an outage the spacecraft has one to fly again."""
    nearest = nearest_arc(nodes, count, orbit)
    if nearest == NOWHERE:
        return arc
    here = within(place_on(nodes, arc, orbit))
    there = within(place_on(nodes, nearest, orbit))
    apart_s = abs(number_at(nodes, there, record.TIME_S) - number_at(nodes, here, record.TIME_S))
    price = price_of(deviation_at(nodes, here, orbit))
    is_nearer = price_of(deviation_at(nodes, there, orbit)) < _CLEARLY_NEARER * price
    return nearest if is_nearer and apart_s > 0.5 * period_s(orbit) else arc
