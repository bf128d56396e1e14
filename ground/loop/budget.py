"""A run's budget by phase, and the verdict on each phase that it has left behind. Only the truth counts."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ground.digits import figure
from ground.loop.logbook import OPEN_STAY_DAYS, FlownPhase, has_open_stay
from ground.loop.rows import rows_between
from ground.loop.station_keeping import belt_clearance_km
from ground.scenario.course import course_of
from ground.scenario.element_choice import uses_mean_elements
from ground.scenario.frames import frame_of
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from ground.truth.sky import longitude_deg
from guidance.records import Floats

NOT_BEGUN = "not_begun"


class Ending(NamedTuple):
    outcome: str
    reason: str


ARRIVED = Ending("arrived", "every targeted element is inside its tolerance")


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


def phase_warnings(flown: Sequence[FlownPhase]) -> Iterator[str]:
    before = None
    for phase in flown:
        scenario, station = phase.scenario, phase.station
        if station and (days := station.seconds_outside / DAY_S):
            yield within(phase, f"it was outside its box for {figure(days, 2)} days of station-keeping")
        if station and phase is flown[-1] and has_open_stay(scenario) and station.seconds >= OPEN_STAY_DAYS * DAY_S:
            fix = "give [keeping], limits.max_days or a stop_keeping" if not scenario.phase_name else "give keep_days"
            yield within(phase, f"nothing says how long station-keeping is to last; to choose that, {fix}")
        if phase.target != before and not phase.is_as_given:
            judged = "phase" if scenario.phase_name else "run"
            yield within(phase, f"the target was changed by command, and the {judged} is judged by the new one")
        deadline_days = scenario.due_days
        if scenario.phase_name and deadline_days and (days := _transfer_days(phase)) > deadline_days:
            yield within(phase, f"the transfer took {days:,.2f} days, which is past its deadline of {deadline_days:g}")
        before = phase.target


def _transfer_days(phase: FlownPhase) -> float:
    return ((phase.arrivals[0] if phase.arrivals else phase.end).t_s - phase.start.t_s) / DAY_S


def budget_of(
    phases: Sequence[Scenario], flown: Sequence[FlownPhase], endings: Sequence[Ending]
) -> list[dict[str, Any]]:
    """The summary's `phases`."""
    unflown = (
        _row(phase.phase_name, None, Ending(NOT_BEGUN, "the run ended before it")) for phase in phases[len(flown) :]
    )
    return [
        *(_row(phase.scenario.phase_name, phase, ending) for phase, ending in zip(flown, endings, strict=True)),
        *unflown,
    ]


def _row(name: str | None, phase: FlownPhase | None, ending: Ending) -> dict[str, Any]:
    station = phase and phase.station
    return {
        "name": name,
        "start_days": phase.start.t_s / DAY_S if phase else None,
        "days": (phase.end.t_s - phase.start.t_s) / DAY_S if phase else 0.0,
        "transfer_days": _transfer_days(phase) if phase else 0.0,
        "delta_v_m_s": phase.end.delta_v_m_s - phase.start.delta_v_m_s if phase else 0.0,
        "propellant_kg": phase.start.mass_kg - phase.end.mass_kg if phase else 0.0,
        "days_outside": station.seconds_outside / DAY_S if station else 0.0,
        "keeping": station.summary() if station else None,
        **ending._asdict(),
    }


def least_belt_clearance_km(flown: Sequence[FlownPhase], rows: Floats) -> float | None:
    """Of any phase that moves along the geostationary belt."""
    found = []
    for phase in flown:
        if len(own := rows_between(rows, phase.start.t_s, phase.end.t_s)):
            found.append(belt_clearance_km(phase.scenario, phase.target, own))
    return min((km for km in found if km is not None), default=None)
