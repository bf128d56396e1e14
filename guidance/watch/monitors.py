"""The monitors. Each trips after its persistence count of failed checks in a row; a count of zero turns it off."""

import math
from typing import Annotated

from guidance.compiler import flight
from guidance.constants import EARTH_RADIUS_KM
from guidance.modes import Status
from guidance.navigate.estimate import Estimate
from guidance.orbit import Orbit, perigee_km
from guidance.records import Floats
from guidance.table import MONITOR_COUNT, Monitor, Table
from guidance.vectors import dot, load, norm

_FLOOR_SLACK_KM = 0.1  # A target may lie on the floor itself.
_CLIMB_SLACK_KM = 50.0
_PROGRESS = 0.999


class Monitors:
    counts: Annotated[Floats, MONITOR_COUNT]
    highest_perigee_km: float
    best_delta_v: float
    best_error: float
    fruitless_s: float
    """Thrust time since either of those last fell."""
    commanded_km_s: float
    excess_km_s: float
    allowance_km_s: float


@flight
def reset_monitors(monitors: Monitors) -> None:
    for k in range(MONITOR_COUNT):
        monitors.counts[k] = 0.0
    monitors.commanded_km_s = monitors.excess_km_s = monitors.allowance_km_s = 0.0
    monitors.highest_perigee_km = 0.0
    forget_progress(monitors)


@flight
def forget_progress(monitors: Monitors) -> None:
    """For a new goal, whose measures cannot be compared with the old one's."""
    monitors.best_delta_v = monitors.best_error = math.inf
    monitors.fruitless_s = 0.0


@flight
def _trips(monitors: Monitors, table: Table, monitor: Monitor, failed: bool) -> bool:
    k = monitor.value
    monitors.counts[k] = monitors.counts[k] + 1.0 if failed else 0.0
    return bool(0.0 < table.persistence[k] <= monitors.counts[k])


@flight
def watch_navigation(monitors: Monitors, table: Table, estimate: Estimate, status: Status) -> bool:
    """A missing state is borne for `max_outage_s`. One that contradicts the board is not."""
    if status == Status.OK:
        for k in range(Monitor.NAVIGATION_JUMP.value + 1):
            monitors.counts[k] = 0.0
        return False
    # Only a good state clears a count, so that a mixture of faults cannot hide.
    if status == Status.TIME_BACKWARDS:
        return _trips(monitors, table, Monitor.TIME_BACKWARDS, True)
    if status == Status.NAVIGATION_JUMP:
        return _trips(monitors, table, Monitor.NAVIGATION_JUMP, True)
    monitor = Monitor.STALE_NAVIGATION if status == Status.STALE_NAVIGATION else Monitor.INVALID_NAVIGATION
    tripped = _trips(monitors, table, monitor, True)
    blind_s = estimate.outage_s if estimate.known else monitors.counts[monitor.value] * table.step_s
    return tripped and blind_s > table.max_outage_s


@flight
def watch_spacecraft(monitors: Monitors, table: Table, estimate: Estimate, orbit: Orbit) -> Status:
    """The monitor that has tripped, if any."""
    perigee, floor_km = perigee_km(orbit), EARTH_RADIUS_KM + table.min_perigee_altitude_km - _FLOOR_SLACK_KM
    monitors.highest_perigee_km = max(monitors.highest_perigee_km, perigee)
    if monitors.highest_perigee_km < floor_km:  # It began under the floor, and may climb out but not sink.
        floor_km = monitors.highest_perigee_km - _CLIMB_SLACK_KM
    if _trips(monitors, table, Monitor.PERIGEE_FLOOR, perigee < floor_km):
        return Status.PERIGEE_FLOOR
    reserve_kg, left_kg = table.propellant_reserve_kg, estimate.state[7] - table.dry_mass_kg
    if _trips(monitors, table, Monitor.PROPELLANT_RESERVE, reserve_kg > 0.0 and left_kg <= reserve_kg):
        return Status.PROPELLANT_RESERVE
    if _trips(monitors, table, Monitor.NO_PROGRESS, monitors.fruitless_s > 86400.0 * table.no_progress_days):
        return Status.NO_PROGRESS
    return Status.THRUST_MISMATCH if _thrust_trips(monitors, table, estimate) else Status.OK


@flight
def _thrust_trips(monitors: Monitors, table: Table, estimate: Estimate) -> bool:
    """One check for each window of commanded delta-v. Summed over a window, navigation noise mostly cancels."""
    commanded = load(estimate.commanded_km_s, 0)
    size = norm(commanded)
    if size == 0.0 or estimate.allowance_km_s < 0.0:
        return False
    monitors.commanded_km_s += size
    monitors.excess_km_s += dot(load(estimate.surprise_km_s, 0), commanded) / size
    monitors.allowance_km_s += estimate.allowance_km_s
    if monitors.commanded_km_s < 1e-3 * table.thrust_window_m_s:
        return False
    failed = abs(monitors.excess_km_s) > table.thrust_error * monitors.commanded_km_s + monitors.allowance_km_s
    monitors.commanded_km_s = monitors.excess_km_s = monitors.allowance_km_s = 0.0
    return _trips(monitors, table, Monitor.THRUST_MISMATCH, failed)


@flight
def note_progress(monitors: Monitors, delta_v: float, error: float, on_time_s: float) -> None:
    """A new low in either measure is progress: a law may raise the delta-v left while it lowers its own error."""
    monitors.fruitless_s += on_time_s
    if delta_v < _PROGRESS * monitors.best_delta_v:
        monitors.best_delta_v, monitors.fruitless_s = delta_v, 0.0
    if error < _PROGRESS * monitors.best_error:
        monitors.best_error, monitors.fruitless_s = error, 0.0
