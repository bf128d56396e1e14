"""Selects the guidance mode for each step. Nothing else asks which it is.

A mode is a module with a record for its own memory, and these functions:

    applies(steering, table, aiming, now, is_active) -> bool        whether it is to steer
    activate(state, steering, table, aiming, now)                   on the first step that it does
    update(state, steering, table, aiming, now) -> Setpoint         on every such step
    note_thrust(state, steering, table, aiming, now, thrust)        what the limits and the engine made of that

A mode with nothing to do in `activate` or `note_thrust` leaves it out.
"""

import sys
from collections.abc import Callable
from enum import IntEnum
from typing import Any

from guidance.aim.aiming import Aiming
from guidance.compiler import flight
from guidance.context import StepContext
from guidance.records import declared_fields
from guidance.setpoint import Setpoint
from guidance.steer.feedback import forget_advice
from guidance.steer.modes.avoidance import Avoidance
from guidance.steer.modes.costate_schedule import CostateSchedule
from guidance.steer.modes.disposal import Disposal
from guidance.steer.modes.duty_limited_approach import DutyLimitedApproach
from guidance.steer.modes.feedback_law import FeedbackLaw
from guidance.steer.modes.optimal_schedule import OptimalSchedule
from guidance.steer.modes.osculating_arcs.mode import OsculatingArcs
from guidance.steer.modes.phasing import Phasing
from guidance.steer.modes.planned_burns import PlannedBurns
from guidance.steer.modes.station_keeping.geo import GeoStationKeeping
from guidance.steer.modes.station_keeping.ground_track import GroundTrackKeeping
from guidance.steer.modes.station_keeping.leo import LeoStationKeeping
from guidance.steer.modes.terminal.mode import TerminalGuidance
from guidance.steer.modes.waiting import Waiting
from guidance.steer.steering import Steering, Thrust
from guidance.table import Table


class Modes:
    """The guidance modes, each with its memory, in order of priority. The first that applies steers."""

    avoidance: Avoidance
    planned_burns: PlannedBurns
    disposal: Disposal
    ground_track_keeping: GroundTrackKeeping
    geo_station_keeping: GeoStationKeeping
    leo_station_keeping: LeoStationKeeping
    phasing: Phasing
    duty_limited_approach: DutyLimitedApproach
    waiting: Waiting
    terminal_guidance: TerminalGuidance
    osculating_arcs: OsculatingArcs
    costate_schedule: CostateSchedule
    optimal_schedule: OptimalSchedule
    feedback_law: FeedbackLaw


class Selector:
    active: int
    """The `GuidanceMode` of the last step, or `NO_MODE`."""
    modes: Modes


GuidanceMode: Any = IntEnum("GuidanceMode", [name.upper() for name in declared_fields(Modes)], start=0)  # type: ignore[misc]
NO_MODE = -1


def _functions(name: str) -> dict[int, Callable[..., Any]]:
    """That of each mode that has one."""
    modules = (sys.modules[record.__module__] for record in declared_fields(Modes).values())
    found = zip(GuidanceMode, (getattr(module, name, None) for module in modules), strict=True)
    return {mode: function for mode, function in found if function}


_APPLIES = _functions("applies")
_ACTIVATE = _functions("activate")
_UPDATE = _functions("update")
_NOTE_THRUST = _functions("note_thrust")
_MODE_COUNT = len(GuidanceMode)


@flight
def reset_selector(selector: Selector) -> None:
    """Whichever mode steers next is activated afresh."""
    selector.active = NO_MODE


@flight
def select_mode(selector: Selector, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> int:
    for mode in range(_MODE_COUNT):
        if _APPLIES[mode](steering, table, aiming, now, mode == selector.active):
            return mode
    return _MODE_COUNT - 1


@flight
def steer(selector: Selector, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> Setpoint:
    forget_advice(steering.feedback)
    mode = select_mode(selector, steering, table, aiming, now)
    modes: Any = selector.modes
    if mode != selector.active and mode in _ACTIVATE:
        _ACTIVATE[mode](modes[mode], steering, table, aiming, now)
    selector.active = mode
    setpoint: Setpoint = _UPDATE[mode](modes[mode], steering, table, aiming, now)
    return setpoint


@flight
def note_thrust(
    selector: Selector, steering: Steering, table: Table, aiming: Aiming, now: StepContext, thrust: Thrust
) -> None:
    mode = selector.active
    modes: Any = selector.modes
    if mode in _NOTE_THRUST:
        _NOTE_THRUST[mode](modes[mode], steering, table, aiming, now, thrust)
