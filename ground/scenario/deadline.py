"""What a transfer's deadline came to. The file gives it and the law, and a command may change either."""

from typing import NamedTuple

from ground.scenario.drift import uses_drift
from ground.scenario.pilots import law_steers
from ground.scenario.resolved import Scenario
from ground.scenario.schema import OPTIMAL, GuidanceKeys
from ground.truth.constants import DAY_S
from hil.dictionary.commands import COMMANDS

_LITTLE_OF_THE_TIME = 0.5


class _Orders(NamedTuple):
    law: str
    deadline_days: float | None
    """From the start of the transfer."""
    is_commanded: bool
    """Whether that deadline came by command."""


def _orders_at_the_end(phase: Scenario, start_s: float, end_s: float) -> _Orders:
    orders = _Orders(phase.law_name, phase.due_days, False)
    for command in sorted(phase.commands, key=lambda command: command.runs_s):
        if not start_s <= command.runs_s < end_s:
            continue
        kind = COMMANDS[command.send]
        given = kind.unpack(kind.pack(command.arguments))  # As the board reads it, however it was spelt.
        if command.send == "select_law":
            orders = orders._replace(law=given["law"])
        elif command.send == "set_gain" and given["setting"] == "deadline_s":
            days = (given["value"] - start_s) / DAY_S if given["value"] else None
            orders = orders._replace(deadline_days=days, is_commanded=True)
    return orders


def days_late(phase: Scenario, start_s: float, end_s: float) -> float | None:
    """Zero for a transfer that is on time, and None for one with no deadline."""
    deadline_days = _orders_at_the_end(phase, start_s, end_s).deadline_days
    return None if deadline_days is None else max((end_s - start_s) / DAY_S - deadline_days, 0.0)


def about_the_deadline(phase: Scenario, start_s: float, end_s: float, has_plan: bool) -> list[str]:
    """A warning, if a transfer has missed its deadline, or a law has made no use of it."""
    law, deadline_days, is_commanded = _orders_at_the_end(phase, start_s, end_s)
    if deadline_days is None:
        return []
    days = (end_s - start_s) / DAY_S
    key = "deadline_days" if phase.phase_name else "guidance.deadline_days"
    is_by_law = not has_plan and not uses_drift(phase) and law_steers(phase)
    if is_by_law and law != OPTIMAL:
        if is_commanded:
            return [f'{law} makes no use of the commanded deadline_s; send select_law for "optimal", which does']
        return [f'{law} makes no use of {key}; give law = "optimal", which does']
    if days > deadline_days and is_commanded:
        deadline = f"{start_s + deadline_days * DAY_S:,.0f} seconds from the epoch"
        return [f"the transfer ends on day {end_s / DAY_S:.2f}, after the commanded deadline_s of {deadline}"]
    if days > deadline_days and not phase.phase_name:  # The budget says so of a phase.
        return [f"the transfer takes {days:.2f} days, and cannot meet {key} = {deadline_days:g}"]
    if is_by_law and days < _LITTLE_OF_THE_TIME * deadline_days:
        taken = f"the transfer takes only {days:.2f} of the deadline's {deadline_days:g} days"
        fix = f"; `ionhelm plan optimal --deadline {deadline_days:g}` may" * (not start_s)
        return [f"{taken}, since the board found no way to save more propellant with the rest{fix}"]
    return []


def unused_thresholds(keys: GuidanceKeys) -> list[str]:
    """A warning for each threshold of coasting that only the optimal law's fallback would heed."""
    given = [name for name in ("absolute_effectivity", "relative_effectivity") if getattr(keys, name)]
    fix = f'it coasts for guidance.deadline_days, so give that, or law = "{keys.feedback_law}"'
    return [f"the optimal law makes no use of guidance.{name}; {fix}" for name in given if keys.law == OPTIMAL]
