"""The verdict on each phase of a run, and on the whole. Only the truth counts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ground.loop.estimate import MORE_PROPELLANT, dry_tank_advice
from ground.loop.logbook import FlownPhase
from ground.loop.progress import ProgressMeter
from ground.loop.state import Loop
from ground.scenario.course import course_of
from ground.scenario.element_choice import uses_mean_elements
from ground.scenario.frames import frame_of
from ground.scenario.navigation import is_filtered
from ground.scenario.resolved import Scenario
from ground.scenario.sequencer import Sequencer
from ground.scenario.weather import WEATHER_KEY, past_the_weather, weather_end_s
from ground.truth.constants import DAY_S
from ground.truth.sky import longitude_deg
from ground.truth.state import Fate, Truth
from guidance import Mode, Status
from guidance.command import Command
from guidance.records import Floats


class Ending(NamedTuple):
    outcome: str
    reason: str


ARRIVED = Ending("arrived", "every targeted element is inside its tolerance")


STOPPED = Ending("interrupted", "it was stopped by the user")
LOSSES = {
    Fate.IMPACT: Ending("impact", "the spacecraft hit the Earth"),
    Fate.ESCAPE: Ending("escape", "the spacecraft is no longer bound to the Earth"),
}
_CAUSES: dict[int, str] = {
    Status.INVALID_NAVIGATION: "navigation was missing for longer than monitors.max_outage_s",
    Status.NOT_ELLIPTIC: "navigation showed an orbit that is not bound",
    Status.STALE_NAVIGATION: "navigation was frozen for longer than monitors.max_outage_s",
    Status.TIME_BACKWARDS: "the time in the navigation went backwards",
    Status.NAVIGATION_JUMP: "navigation jumped away from the board's own prediction",
    Status.PERIGEE_FLOOR: "the perigee was under its floor",
    Status.PROPELLANT_RESERVE: "the propellant was down to its reserve",
    Status.NO_PROGRESS: "it had made no progress for monitors.no_progress_days of thrust",
    Status.THRUST_MISMATCH: "the thrust did not match the command",
    Status.COMMANDED: "an operator commanded safe mode",
    Status.STATE_LOST: "the board restarted and its stored state was damaged",
    Status.MEMORY_FAULT: "guidance's memory was upset",
    Status.INVALID_COMMAND: "guidance made a command that no engine could obey, and withdrew it",
    Status.BURNS_SPENT: "the plan has no burn left that fits the orbit and the target, and it is outside the box",
}


def misses_of(phase: FlownPhase, t_s: float, state: Floats, judged: Floats) -> dict[str, tuple[float, float]]:
    """Each error, and its tolerance. `judged` is the state as its elements are judged."""
    scenario = phase.scenario
    over_deg = longitude_deg(scenario.epoch, t_s, state[:3])
    misses = course_of(scenario, phase.target).misses(t_s, judged, scenario.tolerance, over_deg)
    return misses | (phase.station.misses_at(t_s) if phase.station else {})


def errors_outside(phase: FlownPhase, t_s: float, state: Floats, judged: Floats) -> str:
    """In words, and empty if there are none."""
    misses = misses_of(phase, t_s, state, judged)
    return ", ".join(f"{name} is off by {miss:.5g}" for name, (miss, box) in misses.items() if abs(miss) > box)


def ending_of_past(phase: FlownPhase) -> Ending:
    """One with a stay is judged at its end, and any other at its arrival."""
    t_s, state = phase.end[:2] if phase.station or not phase.arrivals else phase.arrivals[-1]
    frame = frame_of(phase.scenario, phase.target)
    judged = frame.judged(t_s, state, uses_mean_elements(phase.scenario) and t_s > 0.0)
    outside = errors_outside(phase, t_s, state, judged)
    return Ending("missed", f"at its end, {outside}") if outside else ARRIVED


def ending_of_mission(flown: Sequence[FlownPhase], endings: Sequence[Ending]) -> Ending:
    """That of the last phase, unless that arrived and an earlier one did not."""
    for phase, ending in zip(flown[::-1], endings[::-1], strict=True):
        if ending.outcome != "arrived":
            return ending._replace(reason=within(phase, ending.reason))
    return ARRIVED


def within(phase: FlownPhase, words: str) -> str:
    return f'in "{phase.scenario.phase_name}", {words}' if phase.scenario.phase_name else words


def ending_of_weather(scenario: Scenario, truth: Truth) -> Ending | None:
    if truth.t_s < weather_end_s(scenario):
        return None
    return Ending("timeout", f"{WEATHER_KEY} {past_the_weather(scenario, truth.t_s)}")


def ending_of_last(
    sequencer: Sequencer, phase: FlownPhase, truth: Truth, loop: Loop, judged: Floats, command: Command
) -> Ending:
    """That of the phase in which the run ended."""
    scenario = phase.scenario
    if truth.fate in LOSSES:
        return LOSSES[Fate(truth.fate)]
    if command.mode == Mode.SAFE:
        return Ending("safe_mode", f"guidance stopped thrusting, because {_CAUSES.get(command.status, 'of a fault')}")
    outside = errors_outside(phase, truth.t_s, truth.state, judged)
    if command.mode == Mode.KEEPING and (ending := _ending_of_stay(sequencer, phase, truth, loop, outside)):
        return ending
    if not outside:
        return ARRIVED if sequencer.is_last else _cut_short(scenario, truth, loop)
    if command.mode == Mode.ARRIVED:
        hint = "; the navigation may be biased, or too poor for this tolerance" * is_filtered(scenario)
        return Ending("missed", f"guidance stopped, but {outside}{hint}")
    if truth.fate == Fate.PROPELLANT and sequencer.number > 1:
        return Ending("propellant", f"the tank ran dry while {outside}; {MORE_PROPELLANT}")
    if truth.fate == Fate.PROPELLANT:
        scenario = replace(scenario, target=phase.target)
        needed_m_s = loop.delta_v_m_s + 1e3 * ProgressMeter(scenario).left_km_s(truth.t_s, truth.state)
        advice = dry_tank_advice(scenario, needed_m_s, 1.0 - loop.eclipse_s / max(truth.t_s, 1.0))
        return Ending("propellant", f"the tank ran dry while {outside}; {advice}")
    hint = "; the engine is off for want of power, so raise array.power_w" if command.status == Status.LOW_POWER else ""
    if not scenario.phase_name and (scenario.due_days or 0.0) > scenario.limits.max_days:
        hint += f"; guidance.deadline_days = {scenario.due_days:g} is later, so raise the one or lower the other"
    return Ending("timeout", f"after limits.max_days = {scenario.limits.max_days:g}, {outside}{hint}")


def _cut_short(scenario: Scenario, truth: Truth, loop: Loop) -> Ending:
    """For a phase that is at its target, with others still to come."""
    if truth.fate == Fate.PROPELLANT:
        return Ending("propellant", f"the tank ran dry; {MORE_PROPELLANT}")
    if truth.t_s >= loop.end_s:
        return Ending("timeout", f"limits.max_days = {scenario.limits.max_days:g} came before the next phase; raise it")
    return STOPPED


def _ending_of_stay(sequencer: Sequencer, phase: FlownPhase, truth: Truth, loop: Loop, outside: str) -> Ending | None:
    scenario = phase.scenario
    kept = f"after {(phase.end.kept_s - phase.start.kept_s) / DAY_S:,.1f} days of station-keeping"
    if truth.fate == Fate.PROPELLANT:
        return Ending("propellant", f"the tank ran dry {kept}; {MORE_PROPELLANT}")
    if truth.t_s >= loop.end_s and scenario.keeping and truth.t_s < sequencer.end_s:
        return Ending("timeout", f"limits.max_days = {scenario.limits.max_days:g} came {kept}; raise it")
    return Ending("missed", f"{kept}, {outside}") if outside else None
