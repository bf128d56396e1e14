"""The target: which elements are fixed, the nearest orbit that has them, and the arrival box."""

import math
from typing import Annotated, NamedTuple

from guidance.aim.rates import MEAN_SUN_DEG, MEAN_SUN_DEG_DAY, natural_rates
from guidance.compiler import flight
from guidance.constants import DAY_S, EARTH_RADIUS_KM, EARTH_RATE_RAD_S
from guidance.orbit import Orbit, angle_about, inclination_of, node_of
from guidance.records import Floats
from guidance.table import FREE, NATURAL, Table
from guidance.vectors import X_AXIS, Vector, add, clamp, cross, dot, load, mix, reject, scale, store, unit

# A node or a perigee has no direction on an equatorial or circular orbit. Where the angle is targeted but i or e is
# free, the aim keeps this far from those orbits.
LEAST_I = math.radians(1.0)
"""Where the node is targeted and the inclination is free, the aim keeps this far from the equator."""
LEAST_E = 0.01
"""Where the perigee's direction is targeted and the eccentricity is free, the aim is at least this."""
STATIONARY_I_DEG = 5.0
"""Over this inclination the daily figure of eight, of i^2 / 4 each way, is wider than the default box of longitude."""
_POLE_RAD = 2e-4  # What a table without `true_pole` can do to a longitude, near the equator.
_DEG_DAY = math.radians(1.0) / DAY_S
_INSIDE = 1.0 - 1e-6  # So that an observer who rounds differently also finds the orbit in the box.


class Goal:
    """The table's target, in the form that the step uses."""

    has_a: int
    has_e: int
    has_i: int
    has_node: int
    has_apse: int
    has_slot: int
    has_longitude: int
    """The slot is a geographic one."""
    settles: int
    """The slot is for the mean longitude, and is to be reached with no drift."""
    equatorial: int
    side: int
    """1: the perigee is to be above `bound_km`, which is a radius. -1: below it. 0: there is no bound."""
    bound_km: float
    a_km: float
    e: float
    i: float
    cos_i: float
    sin_i: float
    node: Annotated[Floats, 3]
    first_node: float
    node_rate: float
    """The node's right ascension is the first of these two at the epoch, and grows at the second."""
    cos_argp: float
    sin_argp: float
    phase_rate: float
    """That of a moving target, whether or not it has a slot."""
    slot: float
    slot_rate: float
    """As for the node. A slot is measured from that, unless it is a longitude or the target is equatorial."""
    slot_cycle: float
    """The angle after which a slot comes round again. It is less than a turn for a ground track."""
    node_share: float
    """How many times the RAAN counts towards the slot. It is zero but for a ground track."""
    still_rate: float
    """The osculating mean motion that has no drift in longitude."""
    tolerance_a_km: float
    tolerance_e: float
    tolerance_i: float
    tolerance_angle: float
    tolerance_node: float
    tolerance_longitude: float
    """That of either kind of slot."""


class Aim(NamedTuple):
    """The target orbit, with each free element taken from the present orbit."""

    a_km: float
    e: float
    apse: Vector
    normal: Vector
    node: Vector


@flight
def set_goal(goal: Goal, table: Table) -> None:
    """All but the tolerances."""
    goal.equatorial = int(table.target_i_deg == 0.0 or table.target_i_deg == 180.0)
    goal.side = 1 if table.target_perigee_above_km != FREE else -1 if table.target_perigee_below_km != FREE else 0
    goal.bound_km = EARTH_RADIUS_KM + max(table.target_perigee_above_km, table.target_perigee_below_km)
    goal.has_a = int(table.target_a_km != FREE)
    goal.has_e = int(table.target_e != FREE)
    goal.has_i = int(table.target_i_deg != FREE)
    # An equatorial plane is fixed whole. Its node is then only the line that the argument of perigee starts from.
    goal.has_node = int(table.target_raan_deg != FREE or table.target_local_time_h != FREE or goal.equatorial == 1)
    goal.has_apse = int(table.target_argp_deg != FREE and table.target_e != 0.0)
    goal.a_km = table.target_a_km
    goal.e = table.target_e
    goal.i = math.radians(table.target_i_deg)
    goal.cos_i = math.cos(goal.i)
    goal.sin_i = 0.0 if goal.equatorial else math.sin(goal.i)
    argp = math.radians(table.target_argp_deg)
    goal.cos_argp = math.cos(argp)
    goal.sin_argp = math.sin(argp)
    goal.has_longitude = int(table.target_longitude_deg != FREE)
    goal.has_slot = int(goal.has_longitude == 1 or table.target_phase_deg != FREE or table.target_revolutions > 0)
    goal.settles = table.settle_in_slot if holds_own_longitude(goal) else goal.has_slot
    goal.first_node = math.radians(max(table.target_raan_deg, 0.0))
    goal.node_rate = 0.0
    goal.phase_rate = 0.0
    goal.slot = math.radians(table.greenwich_deg + table.target_longitude_deg)
    goal.slot_rate = goal.still_rate = EARTH_RATE_RAD_S
    goal.slot_cycle = 2.0 * math.pi
    goal.node_share = 0.0
    if table.moving:
        _set_moving(goal, table)
    if table.target_revolutions > 0:
        _set_ground_track(goal, table)
    if table.target_local_time_h != FREE:
        sun_deg = MEAN_SUN_DEG + MEAN_SUN_DEG_DAY * table.epoch_tt_days
        goal.first_node = wrapped(math.radians(sun_deg + 15.0 * (table.target_local_time_h - 12.0)))
        goal.node_rate = _DEG_DAY * MEAN_SUN_DEG_DAY
    move_node(goal, 0.0)


@flight
def is_inclined_operation(goal: Goal) -> bool:
    """Whether the target is a longitude at a free or a large inclination. It is then the mean longitude that counts."""
    return goal.has_longitude == 1 and (not goal.has_i or goal.i > math.radians(STATIONARY_I_DEG))


@flight
def holds_own_longitude(goal: Goal) -> bool:
    """Whether the box is on the longitude that the spacecraft is over at each instant."""
    return goal.has_longitude == 1 and not is_inclined_operation(goal)


@flight
def _set_moving(goal: Goal, table: Table) -> None:
    natural = natural_rates(table, goal.a_km, max(goal.e, 0.0), goal.i)[0]
    node_rate, phase_rate = table.target_node_rate_deg_day, table.target_phase_rate_deg_day
    goal.node_rate = natural.node if node_rate == NATURAL else _DEG_DAY * node_rate
    goal.phase_rate = natural.phase if phase_rate == NATURAL else _DEG_DAY * phase_rate
    if table.target_phase_deg != FREE:
        goal.slot = math.radians(table.target_phase_deg) + goal.equatorial * goal.first_node
        goal.slot_rate = goal.phase_rate + goal.equatorial * goal.node_rate


@flight
def _set_ground_track(goal: Goal, table: Table) -> None:
    """`aim/ground_track.py` says how that is a slot."""
    days = table.target_repeat_days
    goal.node_share = table.target_revolutions / days
    goal.slot_cycle = 2.0 * math.pi * math.gcd(table.target_revolutions, days) / days
    goal.slot = track_slot(goal, table, 0.0)
    goal.slot_rate = goal.node_share * EARTH_RATE_RAD_S


@flight
def track_slot(goal: Goal, table: Table, origin: float) -> float:
    """`origin` is the sky's, by which the sidereal angle has outrun the Earth's rotation."""
    return goal.node_share * (math.radians(table.greenwich_deg + table.target_node_longitude_deg) + origin)


@flight
def move_node(goal: Goal, t_s: float) -> None:
    raan = goal.first_node + goal.node_rate * t_s
    store(goal.node, 0, (math.cos(raan), math.sin(raan), 0.0))


@flight
def aim_at(goal: Goal, orbit: Orbit) -> Aim:
    node = load(goal.node, 0) if goal.has_node else node_of(orbit.normal)
    lean = (node[1], -node[0], 0.0)  # Where the normal goes as the inclination grows from zero.
    normal = orbit.normal
    if goal.has_i:
        normal = (goal.sin_i * lean[0], goal.sin_i * lean[1], goal.cos_i)
    elif goal.has_node:
        i = clamp(math.atan2(max(dot(normal, lean), 1e-12), normal[2]), LEAST_I, math.pi - LEAST_I)
        normal = (math.sin(i) * lean[0], math.sin(i) * lean[1], math.cos(i))
    apse, e = orbit.apse, orbit.e
    if goal.has_apse:
        apse = mix(goal.cos_argp, node, goal.sin_argp, cross(normal, node))
        e = max(e, LEAST_E)
    return Aim(goal.a_km if goal.has_a else orbit.a_km, goal.e if goal.has_e else e, apse, normal, node)


@flight
def apse_in_plane(aim: Aim, orbit: Orbit) -> Vector:
    """The aim's perigee direction, carried into the present plane by the shortest rotation between the planes."""
    nearness = 1.0 + dot(aim.normal, orbit.normal)
    if nearness < 1e-9:
        return aim.apse
    return mix(1.0, aim.apse, -dot(aim.apse, orbit.normal) / nearness, add(aim.normal, orbit.normal))


@flight
def tilt_towards(aim: Aim, orbit: Orbit) -> tuple[float, Vector]:
    """The angle between the planes, and the unit direction in which the normal must move to close it."""
    sideways = reject(aim.normal, orbit.normal)
    direction = unit(sideways, scale(1.0 / orbit.radius_km, cross(orbit.r, orbit.normal)))
    return math.atan2(dot(sideways, direction), dot(aim.normal, orbit.normal)), direction


@flight
def axis_swing(goal: Goal, orbit: Orbit, tilt: float, towards: Vector) -> float:
    """The tilt, times how far the line that the planes share turns as the normal moves along it.

    With a free node that line is the node itself. The turn has no bound where the line is undefined, so it is cut off.
    """
    rise, run = (towards[2], orbit.normal[2]) if goal.has_i and not goal.has_node else (math.sin(tilt), math.cos(tilt))
    return clamp(tilt * run / rise, -2.0, 2.0) if abs(rise) > 1e-12 else 0.0


@flight
def node_error(goal: Goal, orbit: Orbit) -> float:
    """Target minus present right ascension of the node, within half a turn; zero where it is free."""
    if goal.equatorial or not goal.has_node:
        return 0.0
    return angle_about((0.0, 0.0, 1.0), node_of(orbit.normal), load(goal.node, 0))


@flight
def apse_error(goal: Goal, orbit: Orbit) -> float:
    """Target minus present argument of perigee, within half a turn; zero where it is free."""
    if not goal.has_apse:
        return 0.0
    node = unit(reject(load(goal.node, 0), orbit.normal), X_AXIS) if goal.equatorial else node_of(orbit.normal)
    return angle_about(orbit.normal, orbit.apse, mix(goal.cos_argp, node, goal.sin_argp, cross(orbit.normal, node)))


@flight
def wrapped(angle: float) -> float:
    """Within half a turn of zero."""
    return angle - 2.0 * math.pi * math.floor(0.5 + angle / (2.0 * math.pi))


@flight
def wrapped_to(angle: float, cycle: float) -> float:
    """Within half a cycle of zero."""
    return angle - cycle * math.floor(0.5 + angle / cycle)


@flight
def longitude_error(goal: Goal, r: Vector, t_s: float) -> float:
    """Target minus present geographic longitude; zero where it is free."""
    return wrapped(goal.slot + EARTH_RATE_RAD_S * t_s - math.atan2(r[1], r[0])) if goal.has_longitude else 0.0


@flight
def is_over_longitude(goal: Goal, r: Vector, t_s: float) -> bool:
    return abs(longitude_error(goal, r, t_s)) <= max(
        goal.tolerance_longitude - _POLE_RAD, 0.5 * goal.tolerance_longitude
    )


@flight
def is_inside(goal: Goal, orbit: Orbit, share: float) -> bool:
    """Whether the orbit is within that share of the tolerance of every element."""
    share *= _INSIDE
    if goal.has_a and abs(orbit.a_km - goal.a_km) > share * goal.tolerance_a_km:
        return False
    if goal.has_e and abs(orbit.e - goal.e) > share * goal.tolerance_e:
        return False
    if goal.has_i and abs(inclination_of(orbit.normal) - goal.i) > share * goal.tolerance_i:
        return False
    if abs(node_error(goal, orbit)) > share * goal.tolerance_node:
        return False
    return abs(apse_error(goal, orbit)) <= share * goal.tolerance_angle
