"""The monitors of fault detection, isolation and recovery (FDIR).

Each trips after its persistence count of failed checks in a row. A count of zero turns it off.
"""

import math
from typing import Annotated

from guidance.compiler import flight
from guidance.constants import DAY_S, EARTH_RADIUS_KM
from guidance.costs import ECCENTRICITY_COST, PLANE_COST
from guidance.modes import Status, is_advisory
from guidance.navigate.estimate import Estimate
from guidance.navigate.kalman import ENGINE
from guidance.navigate.mass import least_mass_kg
from guidance.orbit import Orbit, inclination_of, perigee_km
from guidance.records import Floats
from guidance.setpoint import Setpoint
from guidance.table import MONITOR_COUNT, Monitor, Table
from guidance.target import Goal
from guidance.vectors import clamp, dot, load

_FLOOR_SLACK_KM = 0.1  # A target may lie on the floor itself.
_CLIMB_SLACK_KM = 50.0
"""How far a perigee that began under the floor may sink back. It is more than J2 moves an osculating one."""
_PROGRESS = 0.999
"""A measure must fall to this share of its lowest to count as progress, so that noise does not."""
_THRUST_SIGMAS = 3.0


class MonitorState:
    counts: Annotated[Floats, MONITOR_COUNT]
    highest_perigee_km: float
    best_delta_v: float
    best_error: float
    best_gap: float
    fruitless_s: float
    """Thrust time since any of those last fell."""
    commanded_km_s: float
    excess_km_s: float
    allowance_km_s: float


@flight
def reset_monitors(monitors: MonitorState) -> None:
    for k in range(MONITOR_COUNT):
        monitors.counts[k] = 0.0
    monitors.commanded_km_s = monitors.excess_km_s = monitors.allowance_km_s = 0.0
    monitors.highest_perigee_km = 0.0
    forget_progress(monitors)


@flight
def forget_progress(monitors: MonitorState) -> None:
    """For a new goal, whose measures cannot be compared with the old one's."""
    monitors.best_delta_v = monitors.best_error = monitors.best_gap = math.inf
    monitors.fruitless_s = 0.0


@flight
def _trips(monitors: MonitorState, table: Table, monitor: Monitor, failed: bool) -> bool:
    k = monitor.value
    monitors.counts[k] = monitors.counts[k] + 1.0 if failed else 0.0
    return bool(0.0 < table.persistence[k] <= monitors.counts[k])


@flight
def watch_navigation(monitors: MonitorState, table: Table, estimate: Estimate, status: Status) -> bool:
    """A missing state is borne for `max_outage_s`. One that contradicts the board is not."""
    if status == Status.OK or is_advisory(status):
        if estimate.known and estimate.age_s == 0.0:  # Only a good state clears a count, so that no mixture can hide.
            for k in range(Monitor.NAVIGATION_JUMP.value + 1):
                monitors.counts[k] = 0.0
        return False
    if status == Status.TIME_BACKWARDS:
        return _trips(monitors, table, Monitor.TIME_BACKWARDS, True)
    if status == Status.NAVIGATION_JUMP:
        return _trips(monitors, table, Monitor.NAVIGATION_JUMP, True)
    monitor = Monitor.STALE_NAVIGATION if status == Status.STALE_NAVIGATION else Monitor.INVALID_NAVIGATION
    tripped = _trips(monitors, table, monitor, True)
    blind_s = estimate.outage_s if estimate.known else monitors.counts[monitor.value] * table.step_s
    return tripped and blind_s > table.max_outage_s


@flight
def watch_spacecraft(monitors: MonitorState, table: Table, estimate: Estimate, orbit: Orbit) -> Status:
    """The monitor that has tripped, if any."""
    perigee = perigee_km(orbit)
    floor_km = EARTH_RADIUS_KM + table.min_perigee_altitude_km - _FLOOR_SLACK_KM
    monitors.highest_perigee_km = max(monitors.highest_perigee_km, perigee)
    if monitors.highest_perigee_km < floor_km:  # It began under the floor, and may climb out but not sink.
        floor_km = monitors.highest_perigee_km - _CLIMB_SLACK_KM
    if _trips(monitors, table, Monitor.PERIGEE_FLOOR, perigee < floor_km):
        return Status.PERIGEE_FLOOR
    reserve_kg = table.propellant_reserve_kg
    left_kg = least_mass_kg(estimate.mass, estimate.state[7]) - table.dry_mass_kg
    if _trips(monitors, table, Monitor.PROPELLANT_RESERVE, reserve_kg > 0.0 and left_kg <= reserve_kg):
        return Status.PROPELLANT_RESERVE
    if _trips(monitors, table, Monitor.NO_PROGRESS, monitors.fruitless_s > DAY_S * table.no_progress_days):
        return Status.NO_PROGRESS
    return Status.THRUST_MISMATCH if _thrust_trips(monitors, table, estimate) else Status.OK


@flight
def _thrust_trips(monitors: MonitorState, table: Table, estimate: Estimate) -> bool:
    """One check for each window of commanded delta-v."""
    size = estimate.last.delta_v_km_s
    window_km_s = 1e-3 * table.thrust_window_m_s
    if estimate.filtered:
        monitors.commanded_km_s += size
        if monitors.commanded_km_s < window_km_s or estimate.age_s > 0.0:
            return False
        sigma = math.sqrt(estimate.kalman.covariance[ENGINE, ENGINE])
        failed = abs(estimate.kalman.engine[0] - 1.0) > table.thrust_error + _THRUST_SIGMAS * sigma
        if table.fix_every_s + table.fix_below_km > 0.0:  # One fix speaks for every window since the last.
            monitors.counts[Monitor.THRUST_MISMATCH.value] += monitors.commanded_km_s // window_km_s - 1.0
    else:
        if size == 0.0 or estimate.allowance_km_s < 0.0:
            return False
        monitors.commanded_km_s += size
        excess_km_s = dot(load(estimate.innovation_km_s, 0), load(estimate.last.direction, 0))
        monitors.excess_km_s += excess_km_s - clamp(excess_km_s, 0.0, estimate.overrun_km_s)
        monitors.allowance_km_s += estimate.allowance_km_s
        if monitors.commanded_km_s < window_km_s:
            return False
        failed = abs(monitors.excess_km_s) > table.thrust_error * monitors.commanded_km_s + monitors.allowance_km_s
    monitors.commanded_km_s = monitors.excess_km_s = monitors.allowance_km_s = 0.0
    return _trips(monitors, table, Monitor.THRUST_MISMATCH, failed)


@flight
def note_progress(monitors: MonitorState, goal: Goal, orbit: Orbit, setpoint: Setpoint, on_time_s: float) -> None:
    """A new low in any measure is progress.

    A law may raise the delta-v left while it lowers its own error. And J2 may carry the node or the perigee away faster
    than both fall, while the orbit grows towards one on which they can be put right.
    """
    if setpoint.restarts_progress:
        forget_progress(monitors)
    monitors.fruitless_s += on_time_s
    if setpoint.left_km_s < _PROGRESS * monitors.best_delta_v:
        monitors.best_delta_v = setpoint.left_km_s
        monitors.fruitless_s = 0.0
    if setpoint.error < _PROGRESS * monitors.best_error:
        monitors.best_error = setpoint.error
        monitors.fruitless_s = 0.0
    if goal.has_apse or (goal.has_node and not goal.equatorial):
        gap = _gap_without_angles(goal, orbit)
        if gap < _PROGRESS * monitors.best_gap:
            monitors.best_gap = gap
            monitors.fruitless_s = 0.0


@flight
def _gap_without_angles(goal: Goal, orbit: Orbit) -> float:
    """About the delta-v to the target's a, e and i, over the orbital speed. Inside their box it is constant."""
    a = goal.has_a * 0.5 * max(abs(orbit.a_km - goal.a_km), goal.tolerance_a_km) / orbit.a_km
    e = goal.has_e * ECCENTRICITY_COST * max(abs(orbit.e - goal.e), goal.tolerance_e)
    i = goal.has_i * PLANE_COST * max(abs(inclination_of(orbit.normal) - goal.i), goal.tolerance_i)
    return math.sqrt(a * a + e * e + i * i)
