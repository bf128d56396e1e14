"""The ordinary commands that take the board from one phase to the next."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from ground.scenario.drift import drift_deadline_days
from ground.scenario.orbits import Target
from ground.scenario.resolved import Scenario
from ground.scenario.settings import table_for
from ground.truth.constants import DAY_S
from guidance.records import Block
from guidance.table import CONSTANT_GAINS, FREE, NATURAL, SETTINGS, Law

_SET_APART = ("deadline_s", "constant_gains")
_LEAST_DAYS = 1.0


class PhaseCommand(NamedTuple):
    name: str
    arguments: dict[str, Any]


def commands_into(phase: Scenario, before: Scenario, t_s: float) -> list[PhaseCommand]:
    """For a board that has come to the end of the phase before. Only what differs between the two is sent.

    A phase that stays on its target has a transfer too if its box is smaller, since it must first get into that.
    """
    table, former = table_for(phase), table_for(before)
    is_new = (target := phase.transfer_target()) != before.target or table["frame"] != former["frame"]
    has_transfer = is_new or _is_tighter(phase, before)
    found = [PhaseCommand("stop_keeping", {})] if is_new or not phase.keeping else []
    found += _changed_settings(table, former, is_given=phase.guidance.shape_cost is not None)
    if has_transfer:
        found += _time_allowed(phase, t_s)
        found.append(PhaseCommand("select_law", {"law": Law(table["law"][0]).name.lower()}))  # It drops any plan.
    if is_new:
        found += _retargeting(target)
    if phase.keeping:
        found.append(PhaseCommand("start_keeping", {}))
    return found + [PhaseCommand("start", {})] * has_transfer


def _is_tighter(phase: Scenario, before: Scenario) -> bool:
    """A key that is None follows another, so any change to it may be for the tighter."""
    pairs = ((value, getattr(before.tolerance, name)) for name, value in phase.tolerance)
    return any(now != then and (None in (now, then) or now < then) for now, then in pairs)


def _setting(name: str, value: float, index: int = 0) -> PhaseCommand:
    setting = SETTINGS[name]
    arguments = {"setting": name if setting.command else setting.number, "index": index, "value": float(value)}
    return PhaseCommand(setting.command or "set_setting", arguments)


def _changed_settings(table: Block, former: Block, is_given: bool) -> list[PhaseCommand]:
    """The box, the floor, the frame, and any gains that a plan had for the first phase."""
    left_out = (*_SET_APART, *["shape_cost"] * (not is_given))  # The board chooses that for each target.
    names = [name for name, setting in SETTINGS.items() if setting.command and name not in left_out]
    found = [
        _setting(name, value, index)
        for name in (*names, "frame", "auto_shape_cost")
        for index, (value, was) in enumerate(zip(table[name].flat, former[name].flat, strict=True))
        if value != was
    ]
    if any(table[name] != former[name] for name in (*CONSTANT_GAINS, "constant_gains")):
        found.append(_setting("constant_gains", table["constant_gains"][0]))
    return found


def _time_allowed(phase: Scenario, t_s: float) -> list[PhaseCommand]:
    """With no deadline of its own, a phase that has a use for one takes it from the time that the run has left."""
    if phase.guidance.deadline_days:
        return [_setting("deadline_s", t_s + phase.guidance.deadline_days * DAY_S)]
    left = phase.limits.lasting(phase.limits.max_days - t_s / DAY_S)
    days = max(drift_deadline_days(replace(phase, limits=left)), _LEAST_DAYS)
    return [_setting("deadline_s", 0.0), _setting("default_deadline_s", round(t_s + days * DAY_S))]


def _retargeting(target: Target) -> Iterator[PhaseCommand]:
    def given(free: float, *names: str) -> dict[str, float]:
        return {name: free if (value := getattr(target, name)) is None else value for name in names}

    if target.bound_km is not None:
        bounds = given(FREE, "perigee_above_km", "perigee_below_km")
        yield PhaseCommand("set_perigee", {name.removeprefix("perigee_"): km for name, km in bounds.items()})
        return
    elements = given(FREE, "a_km", "e", "i_deg", "raan_deg", "argp_deg")
    if set(elements.values()) == {FREE}:  # No target may be empty, so a RAAN stands in until the LTAN replaces it.
        elements["raan_deg"] = 0.0
    yield PhaseCommand("set_target", elements)
    if target.longitude_deg is not None:
        yield PhaseCommand("set_longitude", given(FREE, "longitude_deg"))
    if target.local_time_h is not None:
        yield PhaseCommand("set_local_time", given(FREE, "local_time_h"))
    if target.moving:
        rates = given(NATURAL, "node_rate_deg_day", "phase_rate_deg_day")
        yield PhaseCommand("set_slot", given(FREE, "raan_deg", "phase_deg") | rates)
    if target.repeat is not None:
        cycle = {"revolutions": target.repeat[0], "days": target.repeat[1]}
        yield PhaseCommand("set_ground_track", cycle | given(FREE, "node_longitude_deg"))
