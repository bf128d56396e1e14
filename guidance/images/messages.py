"""A refusal or an event, for people."""

import difflib
import math
from collections.abc import Callable
from typing import Any

from guidance.constants import DAY_S
from guidance.events import EventKind, RaisedEvent, Severity
from guidance.fire.power import MOST_POWER_W
from guidance.images.reasons import Reason
from guidance.images.take_plan import MOST_HAND_OVER
from guidance.images.take_table import Spare
from guidance.modes import Mode, Status, phase_of
from guidance.plan import MAX_BURNS, MAX_NODES, MOST_YAW_RAD
from guidance.rules import GEOSTATIONARY, REPEATING
from guidance.table import FREE, MAX_THROTTLE_ROWS, SETTINGS, Law, TableError

_UNFIT = "the plan cannot be flown: "
_WORDS = {
    Reason.NO_TABLE: "there is no parameter table; load one",
    Reason.MEMORY_FAULT: "guidance's memory has been upset; restore a checkpoint, or begin again",
    Reason.NOT_A_CHECKPOINT: "this is not a checkpoint; give the bytes that `save` gave",
    Reason.NO_SUCH_INDEX: "index is {value:g}; {name} has {size} values, from 0",
    Reason.WRONG_COMMAND: "this command does not change {name}; use {command}",
    Reason.FIXED_IN_FLIGHT: "{name} cannot change during a run",
    Reason.WINDOW_PAST: "the window ends at {value:.0f} s, and it is already {t_s:.0f} s",
    Reason.AVOIDANCE_PAST: "the manoeuvre ends at {value:.0f} s, and it is already {t_s:.0f} s",
    Reason.AVOIDANCE_TOO_SHORT: "the manoeuvre ends before it starts, or before its burn is over",
    Reason.CUT_SHORT: "the {kind} is cut short",
    Reason.TOO_LONG: "the {kind} is longer than it says, or than a board takes",
    Reason.BAD_CRC: "the {kind} is damaged, for its CRC does not match; copy it again",
    Reason.UNKNOWN_VERSION: "the {kind} has a version that this board does not read; upgrade the board",
    Reason.UNKNOWN_SETTING: "this board does not know setting {number}; upgrade the board",
    Reason.WRONG_COUNT: "{name} has {value:g} values; it takes 1 to {size}",
    Reason.OUT_OF_RANGE: "{name} is {value:g}; it must be from {setting.low:g} to {setting.high:g}",
    Reason.NOT_WHOLE: "{name} is {value:g}; it must be a whole number",
    Reason.TARGET_IS_NO_ORBIT: f"{{name}} is {{value:g}}, which is no orbit; {FREE:g} leaves it free",
    Reason.TARGET_ALL_FREE: "every target element is free; set at least one",
    Reason.LONGITUDE_NOT_GEOSTATIONARY: f"a longitude needs {GEOSTATIONARY}",
    Reason.FRAME_WITHOUT_POLE: "a frame of date needs true_pole",
    Reason.NO_SUCH_ENGINE: "there is no engine {table.selected_engine}; the table has {table.engines}",
    Reason.WINDOW_BACKWARDS: "a no-thrust window ends before it starts",
    Reason.GAINS_ALL_ZERO: "e_gain, h_gain and energy_gain are all zero",
    Reason.TARGET_UNDER_FLOOR: "the target's perigee, at {value:.0f} km, is under the floor",
    Reason.TARGET_OVER_CEILING: "the target's apogee, at {value:.0f} km, is over the ceiling",
    Reason.SCHEDULE_ON_FREE_ELEMENT: "the gains are scheduled on an element that has no target",
    Reason.MOVING_WITHOUT_ORBIT: "a moving target needs a_km and i_deg, which give its rates",
    Reason.PHASE_NOT_MOVING: "a phase needs a moving target",
    Reason.NODE_GIVEN_TWICE: "the target has both a node and a local time; keep one",
    Reason.NODE_WITHOUT_TILT: "an equatorial orbit has no local time, and a retrograde one no phase either",
    Reason.LONGITUDE_MOVING: "a longitude already turns with the Earth; it cannot be moving or have a local time",
    Reason.TRACK_CANNOT_REPEAT: f"a ground track needs a target with {REPEATING}",
    Reason.TRACK_INCOMPLETE: (
        "a ground track needs a moving target of date with no phase, and a node's longitude or a known orbit"
    ),
    Reason.TRACK_OFF_ITS_ORBIT: "the ground track repeats at a_km = {value:.3f}; use that, or free the track",
    Reason.ON_TIMES_CROSSED: "min_on_s is over max_on_s",
    Reason.BOUND_NOT_ALONE: "a bound on the perigee is the whole target; free the rest",
    Reason.NOTHING_TO_KEEP: "neither a bound on the perigee, nor a fixed node that J2 turns, can be kept",
    Reason.AXES_IN_LINE: "array_axis is along thrust_axis, so no roll could turn it to the Sun",
    Reason.NO_ATTITUDE: "the table has no attitude; add [attitude] to the scenario",
    Reason.BAD_ATTITUDE: "an attitude is a unit quaternion, x, y, z and w, and three finite rates in rad/s",
    Reason.UNKNOWN_LAW: "there is no law {table.law}; choose another, or upgrade the board",
    Reason.OWN_LAW_MISSING: "it is for a law of your own that is not the one loaded; give --law that law's file",
    Reason.BAD_FIX: (
        "a fix needs a finite time, three finite numbers for a position or a velocity, sigmas from 0 to 10000, "
        'and the frame "gcrf" or "itrf"'
    ),
    Reason.BAD_POWER: f"a power is from 0 to {MOST_POWER_W:g} W; on a step with no reading, give none",
    Reason.BAD_THROTTLE_TABLE: (
        f"throttle_rows must be whole numbers, {MAX_THROTTLE_ROWS} or fewer in all, "
        "and each engine's throttle_power_w must rise to its power_w"
    ),
    Reason.ROW_COUNT: f"a plan has up to {MAX_BURNS} burns, and either no nodes or 2 to {MAX_NODES}",
    Reason.HAND_OVER: f"the plan's hand-over must be from 0 to {MOST_HAND_OVER:g} revolutions",
    Reason.NOT_FINITE: "the plan has a number that is not finite, or is over 1e10",
    Reason.BURNS_OUT_OF_ORDER: _UNFIT + "its burns are out of order, or overlap",
    Reason.BURN_INSIDE_EARTH: _UNFIT + "a burn has a semi-major axis inside the Earth",
    Reason.BURN_WITHOUT_EXHAUST: _UNFIT + "a burn has no exhaust speed",
    Reason.BURN_TOO_YAWED: _UNFIT + f"a burn's yaw is over {math.degrees(MOST_YAW_RAD):g} degrees",
    Reason.NODES_OUT_OF_ORDER: _UNFIT + "its nodes are out of order in time",
    Reason.DELTA_V_NOT_FALLING: _UNFIT + "the delta-v left does not fall from node to node",
    Reason.NODE_WITHOUT_THRUST: _UNFIT + "an osculating node's thrust is not from 1e-12 to 1 km/s2",
    Reason.NODE_IS_NO_ORBIT: _UNFIT + "a node is no orbit",
    Reason.NORMAL_NOT_UNIT: _UNFIT + "a node's normal is no unit vector",
}
_EVENT_WORDS: dict[EventKind, Callable[[int], str]] = {
    EventKind.MODE_CHANGED: lambda mode: phase_name(mode),
    EventKind.ENGINE_CHANGED: lambda engine: f"engine {engine + 1}",
    EventKind.TABLE_CHANGED: lambda _: "the parameter table has changed",
    EventKind.PLAN_LOADED: lambda size: f"{size} bytes",
    EventKind.PLAN_DROPPED: lambda law: f"flying {Law(law).name.lower()}",
    EventKind.OPTIMUM_FOUND: lambda t_s: f"arriving on day {t_s / DAY_S:.1f}",
    EventKind.DEADLINE_OUT_OF_REACH: lambda t_s: f"flying in the least time, to arrive on day {t_s / DAY_S:.1f}",
    EventKind.OPTIMISER_FAILED: lambda t_s: f"flying on, and trying again on day {t_s / DAY_S:.1f}",
    EventKind.BOX_LEFT: lambda _: "outside the box",
    EventKind.BOX_REGAINED: lambda _: "inside the box",
    EventKind.POWER_LOW: lambda watts: f"the engine is off, for {watts} W is under the least that it runs on",
    EventKind.POWER_STALE: lambda watts: f"no reading of the power; flying on the last, of {watts} W",
    EventKind.POWER_RECOVERED: lambda watts: f"{watts} W",
    EventKind.AVOIDANCE_BEGAN: lambda _: "guidance has stood aside for a collision avoidance manoeuvre",
    EventKind.AVOIDANCE_ENDED: lambda _: "the collision avoidance manoeuvre is over",
}
"""The value of any other is a status."""

_NAMES = {setting.number: name for name, setting in SETTINGS.items()}


def require(reason: int, kind: str, spare: Spare | None = None, t_s: float = 0.0) -> None:
    """Raises `TableError` unless the table, the plan or the checkpoint was taken."""
    if reason == Reason.OK:
        return
    about = {}
    if spare is not None:
        name = _NAMES.get(spare.setting, "step_s")
        about = {"name": name, "setting": SETTINGS[name], "size": getattr(spare.table, name).size, "table": spare.table}
        about |= {"number": spare.setting, "value": spare.value, "command": SETTINGS[name].command or "set"}
    raise TableError(_WORDS[Reason(reason)].format(kind=kind, t_s=t_s, **about), Reason(reason))


def setting_number(setting: str | int) -> int:
    number = SETTINGS[setting].number if isinstance(setting, str) and setting in SETTINGS else setting
    if number not in _NAMES:
        near = difflib.get_close_matches(str(setting), SETTINGS, 1)
        raise TableError(f"there is no setting {setting!r:.40}" + (f"; did you mean {near[0]}?" if near else ""))
    return int(number)


def described(event: RaisedEvent) -> dict[str, Any]:
    """As in a run's summary."""
    kind, value = EventKind(event.kind), int(event.value)
    text = _EVENT_WORDS[kind](value) if kind in _EVENT_WORDS else Status(value).name.lower()
    severity = Severity(event.severity).name.lower()
    return {"t_s": float(event.t_s), "event": kind.name.lower(), "severity": severity, "text": text}


def phase_name(mode: int) -> str:
    return "flying" if phase_of(mode) == Mode.COASTING else Mode(mode).name.lower()
