"""The settings that follow from the target. A scenario's table has them by the same rules."""

import math

from guidance.aim.aiming import aim_now
from guidance.aim.frame import along_axes
from guidance.aim.ground_track import next_node_longitude_deg, repeat_a_km
from guidance.compiler import flight
from guidance.fire.power import throttle_of
from guidance.images.take_table import Spare
from guidance.mean import mean_orbit
from guidance.memory import Memory
from guidance.orbit import Orbit, angle_about, inclination_of, is_elliptic, node_of, orbit_of
from guidance.rules import node_outruns_thrust, suits_mean_elements, usual_shape_cost
from guidance.sky.tracks import track_sky
from guidance.table import FREE, Shadow, Table, is_one_sided, steers_by_lyapunov
from guidance.vectors import Z_AXIS, load


@flight
def has_orbit(memory: Memory) -> bool:
    estimate = memory.estimate
    return estimate.known == 1 and is_elliptic(load(estimate.state, 1), load(estimate.state, 4))


@flight
def present_orbit(memory: Memory, spare: Spare) -> Orbit:
    """In the target's frame, and in the elements that guidance steers on. The spare gets the sky and the target now."""
    state = memory.estimate.state
    spare.sky = memory.sky
    spare.aiming = memory.aiming
    track_sky(spare.sky, memory.table, state[0])
    inertial = orbit_of(load(state, 1), load(state, 4))
    return aim_now(spare.aiming, memory.table, spare.sky, state[0], inertial)[1]


@flight
def coming_node_deg(memory: Memory, spare: Spare) -> float:
    """The longitude of the next ascending node, whatever the target's frame and elements."""
    state = memory.estimate.state
    spare.sky = memory.sky
    track_sky(spare.sky, memory.table, state[0])
    axes = spare.sky.equator
    orbit = orbit_of(along_axes(axes, load(state, 1)), along_axes(axes, load(state, 4)))
    mean = mean_orbit(orbit, Z_AXIS) if memory.table.oblate else orbit
    return next_node_longitude_deg(memory.table, spare.sky.origin, mean, state[0])


@flight
def angles_deg(orbit: Orbit) -> tuple[float, float, float]:
    """The inclination, the RAAN and the argument of perigee."""
    node = node_of(orbit.normal)
    i = inclination_of(orbit.normal)
    raan = math.atan2(node[1], node[0])
    argp = angle_about(orbit.normal, node, orbit.apse)
    return math.degrees(i), math.degrees(raan) % 360.0, math.degrees(argp) % 360.0


@flight
def follow_target(memory: Memory, spare: Spare) -> None:
    """For the spare table, whose target is new. The transfer to it starts from the present orbit."""
    table = spare.table
    if has_orbit(memory):
        orbit = present_orbit(memory, spare)
        table.start_a_km = min(max(orbit.a_km, 6000.0), 1e6)
        table.start_e = orbit.e
        table.start_i_deg, table.start_raan_deg, table.start_argp_deg = angles_deg(orbit)
        table.start_mass_kg = memory.estimate.state[7]

    if table.target_revolutions > 0 and table.target_a_km == memory.table.target_a_km:
        table.target_a_km = repeat_a_km(table)
    a_km = table.start_a_km if table.target_a_km == FREE else table.target_a_km
    share = throttle_of(memory.power, memory.table, memory.table.engines - 1).thrust
    table.node_by_drift = 1 if _needs_node_drift(table, a_km, share) else 0
    needs_drift = table.node_by_drift == 1 or table.moving == 1 or table.target_local_time_h != FREE
    if table.auto_elements:
        table.mean_elements = 1 if table.oblate and suits_mean_elements(a_km, needs_drift) else 0
    if table.auto_shape_cost:
        table.shape_cost = shape_cost_for(table)
    if table.deadline_s == 0.0 and (needs_drift or trades_time(table)):
        table.deadline_s = table.default_deadline_s


@flight
def _needs_node_drift(table: Table, a_km: float, thrust_share: float) -> bool:
    """With no mass known, the thrust is taken to be too weak to hold any node."""
    has_node = table.target_raan_deg != FREE or table.target_local_time_h != FREE
    if not (has_node and table.oblate) or table.target_i_deg in (0.0, 180.0):
        return False
    e = table.start_e if table.target_e == FREE else table.target_e
    i_deg = table.start_i_deg if table.target_i_deg == FREE else table.target_i_deg
    mass_kg = max(table.start_mass_kg, table.dry_mass_kg)
    thrust_km_s2 = 1e-3 * thrust_share * table.thrust_n[table.engines - 1] / mass_kg if mass_kg > 0.0 else 0.0
    return node_outruns_thrust(a_km, e, i_deg, thrust_km_s2)


@flight
def trades_time(table: Table) -> bool:
    """Whether a target that needs no drift may yet be flown by a mode that has a use for a deadline."""
    return is_one_sided(table) or table.mean_elements == 1 or table.by_drift == 1


@flight
def shape_cost_for(table: Table) -> float:
    is_shadowed = table.shadow != Shadow.NONE and table.needs_sun[table.engines - 1] > 0.0 and table.battery_wh == 0.0
    by_default_law = steers_by_lyapunov(table) and not table.constant_gains
    a_km = math.inf if table.target_a_km == FREE else max(table.start_a_km, table.target_a_km)
    e = 1.0 if table.target_e == FREE else max(table.start_e, table.target_e)
    return usual_shape_cost(a_km, e, is_shadowed and by_default_law)
