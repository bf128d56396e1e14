"""The operations that report: the telemetry, and the events."""

import math

from guidance.aim.bound import bound_cost_km_s
from guidance.aim.frame import in_frame
from guidance.aim.slot import slot_miss
from guidance.attitude.rotations import rotated
from guidance.attitude.turning import quaternion_in
from guidance.compiler import flight
from guidance.constants import DAY_S, MU_KM3_S2
from guidance.events import RaisedEvent, take_event
from guidance.images.reasons import Reason
from guidance.images.take_table import Spare
from guidance.laws.delta_v import steer_delta_v
from guidance.memory import Memory
from guidance.navigate.estimate import Estimate, to_sun
from guidance.navigate.kalman import ENGINE, POSITION, VELOCITY
from guidance.operations.following import angles_deg, has_orbit, present_orbit
from guidance.optimise.state import is_in_use
from guidance.orbit import Orbit
from guidance.plan import LATEST_S, TIME_S
from guidance.records import layout
from guidance.sky.shadow import clearance_km
from guidance.sky.tracks import position_at
from guidance.steer.modes.phasing import is_reached_by_phasing
from guidance.table import FREE, Shadow, Table
from guidance.target import Goal, aim_at, apse_error, node_error
from guidance.telemetry import GuidanceTelemetry
from guidance.translator.primitives import clear_words
from guidance.vectors import X_AXIS, dot, load, norm, unit

_WORDS = layout(GuidanceTelemetry).itemsize // 8


@flight
def next_event(memory: Memory, event: RaisedEvent) -> Reason:
    """Take the oldest event that has not been read. The last 16 are kept. With none left, the reason is NO_EVENT."""
    if memory.events.count == 0:
        return Reason.NO_EVENT
    take_event(memory.events, event)
    return Reason.OK


@flight
def telemetry(memory: Memory, out: GuidanceTelemetry, spare: Spare) -> Reason:
    """The housekeeping and the estimate, as of the last step."""
    table = memory.table
    clear_words(out, _WORDS)
    spare.sky = memory.sky
    spare.aiming = memory.aiming
    _report_command(memory, out)
    _report_target(table, out)
    _report_plan(memory, out)
    if is_reached_by_phasing(table):
        _report_drift(memory, out)
    if has_orbit(memory):
        orbit = present_orbit(memory, spare)
        _report_orbit(memory, spare, orbit, out)
    if memory.estimate.filtered and memory.estimate.known:
        report_estimate(memory.estimate, out)
    if memory.attitude.known:
        _report_attitude(memory, spare, out)
    if memory.power.is_told:
        _report_power(memory, out)
    if is_in_use(memory.steering.optimising):
        _report_optimiser(memory, out)
    return Reason.OK


@flight
def _report_optimiser(memory: Memory, out: GuidanceTelemetry) -> None:
    schedule = memory.steering.optimiser.schedule
    out.has_optimiser = 1
    out.solver = memory.steering.optimising.solver
    if schedule.node_count:
        out.predicted_arrival_s = max(schedule.arrival_s, out.t_s)
        out.predicted_propellant_kg = max(out.mass_kg - schedule.end_mass_kg, 0.0)


@flight
def _report_power(memory: Memory, out: GuidanceTelemetry) -> None:
    out.has_power = 1
    out.available_w = memory.power.available_w
    out.throttle_w = memory.command.throttle_w
    out.thrust_n = memory.command.thrust_n
    out.power_age_s = memory.power.age_s


@flight
def _report_command(memory: Memory, out: GuidanceTelemetry) -> None:
    command = memory.command
    estimate = memory.estimate
    out.t_s = memory.clock.t_s
    out.mode = command.mode
    out.status = command.status
    out.pilot = command.pilot
    out.engine = command.engine + 1
    out.law_error = command.error
    out.ux, out.uy, out.uz = load(command.direction, 0)
    out.frame = memory.aiming.frame.of_date
    out.x_km, out.y_km, out.z_km = load(estimate.state, 1)
    out.vx_km_s, out.vy_km_s, out.vz_km_s = load(estimate.state, 4)
    out.mass_kg = estimate.state[7]
    out.propellant_kg = max(out.mass_kg - memory.table.dry_mass_kg, 0.0)
    out.outage_s = estimate.outage_s


@flight
def _report_target(table: Table, out: GuidanceTelemetry) -> None:
    out.law = table.law
    out.elements = table.mean_elements
    out.target_a_km = table.target_a_km
    out.target_e = table.target_e
    out.target_i_deg = table.target_i_deg
    out.target_raan_deg = table.target_raan_deg
    out.target_argp_deg = table.target_argp_deg
    out.target_longitude_deg = table.target_longitude_deg


@flight
def _report_plan(memory: Memory, out: GuidanceTelemetry) -> None:
    plan = memory.steering.plan
    progress = memory.steering.progress
    out.has_plan = 1 if plan.burn_count or plan.node_count else 0
    if plan.node_count:
        last = max(plan.node_count - 1, 1)
        node = max(min(int(progress.place), last - 1), 0)
        share = min(progress.place - node, 1.0)
        now_s = plan.nodes[node, TIME_S] + share * (plan.nodes[node + 1, TIME_S] - plan.nodes[node, TIME_S])
        out.plan_left_s = plan.nodes[last, TIME_S] - now_s
    elif progress.burn < plan.burn_count and memory.table.engines == 1:
        out.plan_left_s = plan.burns[max(plan.burn_count - 1, 0), LATEST_S] - out.t_s


@flight
def _report_orbit(memory: Memory, spare: Spare, orbit: Orbit, out: GuidanceTelemetry) -> None:
    table = memory.table
    box = spare.aiming.box
    out.a_km = orbit.a_km
    out.e = orbit.e
    out.i_deg, out.raan_deg, out.argp_deg = angles_deg(orbit)
    out.to_go_a_km = box.has_a * (box.a_km - orbit.a_km)
    out.to_go_e = box.has_e * (box.e - orbit.e)
    out.to_go_i_deg = box.has_i * (table.target_i_deg - out.i_deg)
    out.to_go_raan_deg = math.degrees(node_error(box, orbit))
    out.to_go_argp_deg = math.degrees(apse_error(box, orbit))
    out.delta_v_left_m_s = 1e3 * _delta_v_left_km_s(memory, box, orbit)
    if table.shadow != Shadow.NONE:
        sun = in_frame(spare.aiming.frame, position_at(spare.sky.sun, out.t_s))
        out.in_shadow = 1 if clearance_km(table.shadow, orbit.r, sun) < 0.0 else 0
    if out.has_drift and box.has_slot:
        out.to_go_phase_deg = -math.degrees(slot_miss(box, orbit, out.t_s, 0.0))
        out.phase_deg = FREE if table.target_phase_deg == FREE else (out.target_phase_deg - out.to_go_phase_deg) % 360.0


@flight
def _delta_v_left_km_s(memory: Memory, box: Goal, orbit: Orbit) -> float:
    if memory.steering.corrections.active:
        return memory.steering.corrections.plan.left_km_s
    if box.side:
        return bound_cost_km_s(box, orbit)
    return math.sqrt(steer_delta_v(memory.table, box, aim_at(box, orbit), orbit)[1])


@flight
def _report_drift(memory: Memory, out: GuidanceTelemetry) -> None:
    table = memory.table
    box = memory.aiming.box
    plan = memory.steering.corrections.plan
    out.has_drift = 1
    out.target_node_deg = math.degrees(box.first_node + box.node_rate * out.t_s) % 360.0 if box.has_node else FREE
    out.target_phase_deg = FREE
    if table.target_phase_deg != FREE:
        out.target_phase_deg = math.degrees(box.slot + box.slot_rate * out.t_s) % 360.0
    out.phase_deg = out.target_phase_deg
    out.target_local_time_h = table.target_local_time_h
    out.node_rate_deg_day = DAY_S * math.degrees(box.node_rate)
    out.phase_rate_deg_day = DAY_S * math.degrees(box.phase_rate)
    if memory.steering.corrections.active and plan.is_in_force:
        out.drift_a_km = MU_KM3_S2 / (plan.speed_km_s * plan.speed_km_s)
        out.drift_i_deg = math.degrees(plan.i)
        out.drift_ends_s = plan.departs_s
        out.drift_arrives_s = plan.arrives_s


@flight
def report_estimate(estimate: Estimate, out: GuidanceTelemetry) -> None:
    """A misalignment's sigma is at most a right angle, as for an engine that is out."""
    engine = load(estimate.kalman.engine, 0)
    way = unit(engine, X_AXIS)
    variance = 0.0
    for j in range(3):
        for k in range(3):
            variance += way[j] * estimate.kalman.covariance[ENGINE + j, ENGINE + k] * way[k]
    out.has_estimate = 1
    out.thrust_scale = norm(engine)
    out.misalignment_aside_deg = math.degrees(math.atan2(engine[1], engine[0]))
    out.misalignment_across_deg = math.degrees(math.atan2(engine[2], engine[0]))
    out.sigma_thrust_scale = math.sqrt(max(variance, 0.0))
    out.sigma_misalignment_aside_deg = math.degrees(math.atan2(_sigma(estimate, ENGINE + 1), out.thrust_scale))
    out.sigma_misalignment_across_deg = math.degrees(math.atan2(_sigma(estimate, ENGINE + 2), out.thrust_scale))
    out.sigma_x_km = _sigma(estimate, POSITION)
    out.sigma_y_km = _sigma(estimate, POSITION + 1)
    out.sigma_z_km = _sigma(estimate, POSITION + 2)
    out.sigma_vx_km_s = _sigma(estimate, VELOCITY)
    out.sigma_vy_km_s = _sigma(estimate, VELOCITY + 1)
    out.sigma_vz_km_s = _sigma(estimate, VELOCITY + 2)
    out.fix_age_s = estimate.age_s
    out.fixes = estimate.fixes
    out.outliers = estimate.outliers


@flight
def _sigma(estimate: Estimate, k: int) -> float:
    return math.sqrt(max(estimate.kalman.covariance[k, k], 0.0))


@flight
def _report_attitude(memory: Memory, spare: Spare, out: GuidanceTelemetry) -> None:
    q = quaternion_in(memory.command)
    array = load(memory.attitude.array, 0)
    sun = to_sun(memory.estimate, memory.table, spare.sky)
    across = dot(rotated(q, array), sun)
    out.has_attitude = 1
    out.qx, out.qy, out.qz, out.qw = q
    out.wx_rad_s, out.wy_rad_s, out.wz_rad_s = load(memory.command.rate_rad_s, 0)
    out.thrust_axis_x, out.thrust_axis_y, out.thrust_axis_z = load(memory.attitude.axis, 0)
    out.array_axis_x, out.array_axis_y, out.array_axis_z = array
    out.array_cosine = math.sqrt(max(1.0 - across * across, 0.0))
