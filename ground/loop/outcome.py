"""Judges a finished run. Only the truth counts."""

import math
from dataclasses import replace
from typing import NamedTuple

from ground.digits import figure
from ground.loop.array_loss import array_loss_warnings
from ground.loop.budget import (
    ARRIVED,
    Ending,
    budget_of,
    ending_of_mission,
    ending_of_past,
    errors_outside,
    least_belt_clearance_km,
    misses_of,
    phase_warnings,
)
from ground.loop.disposal import disposal_of
from ground.loop.estimate import MORE_PROPELLANT, dry_tank_advice
from ground.loop.logbook import FlownPhase, Logbook
from ground.loop.pointing import summary_of
from ground.loop.progress import ProgressMeter
from ground.loop.protected_region import belt_crossings
from ground.loop.recorder import Recorder
from ground.loop.remote import Heard
from ground.loop.result import History, Result, elements_of_date, final_state, named_elements
from ground.loop.state import Loop
from ground.loop.station_keeping import in_all
from ground.loop.supply import array_summary
from ground.loop.tracking import Tracking
from ground.scenario.course import course_of
from ground.scenario.element_choice import uses_mean_elements
from ground.scenario.floor import perigee_floor_km
from ground.scenario.frames import frame_of
from ground.scenario.navigation import is_filtered
from ground.scenario.resolved import Scenario
from ground.scenario.sequencer import Sequencer
from ground.scenario.weather import WEATHER_KEY, past_the_weather, weather_end_s
from ground.truth.constants import DAY_S, EARTH_RADIUS_KM
from ground.truth.state import Fate, Truth
from guidance import Mode, Status
from guidance.command import Command
from guidance.records import Floats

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


class Records(NamedTuple):
    link: str
    recorder: Recorder
    logbook: Logbook
    tracking: Tracking
    heard: Heard
    loop_seconds: float


def conclude(
    scenario: Scenario, truth: Truth, loop: Loop, command: Command, ending: Ending | None, records: Records
) -> Result:
    link, recorder, logbook, tracking, heard, loop_seconds = records
    sequencer, flown = logbook.sequencer, logbook.close(heard.target)
    last, target, floor_km = flown[-1].scenario, flown[-1].target, perigee_floor_km(sequencer.phase)
    warnings = [*scenario.warnings, *heard.warnings, *phase_warnings(flown)]
    mean = uses_mean_elements(last) and truth.fate not in LOSSES and truth.t_s > 0.0
    frame = frame_of(last, target)
    judged = frame.judged(truth.t_s, truth.state, mean)
    rows, lost = recorder.trajectory(), truth.fate in LOSSES
    misses = {} if lost else misses_of(flown[-1], truth.t_s, truth.state, judged)
    station = in_all([phase.station for phase in flown if phase.station])
    stays = station.stays if station else []
    ending = ending or _out_of_weather(scenario, truth)
    ending = ending or _ending(sequencer, flown[-1], truth, loop, judged, command)
    endings = [*map(ending_of_past, flown[:-1]), ending]
    ending = ending_of_mission(flown, endings)
    if (ceiling_km := scenario.limits.max_apogee_altitude_km) and recorder.max_apogee_altitude_km > ceiling_km + 1e-3:
        warnings.append(
            f"the apogee was over its limit of {ceiling_km:g} km, at {recorder.max_apogee_altitude_km:.1f} km"
        )
    if recorder.floor_broken_s is not None:
        warnings.append(
            f"the perigee broke the floor of {floor_km:g} km "
            f"on day {recorder.floor_broken_s / DAY_S:.2f}, and fell to {recorder.min_perigee_altitude_km:.1f} km"
        )
    if loop.shadow_commands:
        warnings.append(f"thrust was commanded in shadow on {loop.shadow_commands} steps; the engine gave none there")
    if loop.degraded_steps:
        warnings.append(
            f"navigation was degraded on {loop.degraded_steps:,} of {loop.steps:,} steps: "
            "the fixes were worse than the filter was told"
        )
    if loop.low_power_steps:
        warnings.append(
            f"the engine could not run for {figure(loop.low_power_steps * loop.step_s / DAY_S, 2)} days: "
            "the array left it less power than its lowest throttle needs"
        )
    if loop.mass_mismatch_steps:
        warnings.append(
            f"the mass that was read did not match the burns on {loop.mass_mismatch_steps:,} of {loop.steps:,} steps, "
            "and the board flew by its own count"
        )
    plan, dropped_days = scenario.plan, float(loop.plan_dropped_s / DAY_S) or None
    plans = ([plan] if plan else []) + [later for _, later in heard.replans]
    warnings += array_loss_warnings(scenario, plans, loop.supply.damage.loss)
    if dropped_days:
        warnings.append(f"the plan no longer fitted on day {dropped_days:.2f}, and {scenario.law_name} took over")
    return Result(
        scenario=scenario.name,
        law=scenario.law_name,
        plan=None if plan is None else {"method": plan.method, **dict(plan.predicted), "dropped_days": dropped_days},
        replans=[{"uploaded_days": t_s / DAY_S, **dict(later.predicted)} for t_s, later in heard.replans],
        link=link,
        outcome=ending.outcome,
        reason=ending.reason,
        warnings=warnings,
        days=float(truth.t_s / DAY_S),
        steps=int(loop.steps),
        propellant_kg=float(scenario.spacecraft.mass_kg - truth.mass_kg),
        delta_v_m_s=float(loop.delta_v_m_s),
        thrust_days=float(loop.burn_s / DAY_S),
        eclipse_days=float(loop.eclipse_s / DAY_S),
        min_altitude_km=float(truth.min_radius_km - EARTH_RADIUS_KM),
        min_perigee_altitude_km=recorder.min_perigee_altitude_km,
        perigee_floor_km=floor_km,
        perigee_floor_broken=recorder.floor_broken_s is not None,
        shadow_commands=int(loop.shadow_commands),
        max_apogee_altitude_km=recorder.max_apogee_altitude_km,
        engine_starts=int(loop.wear.starts),
        peak_slew_deg_s=math.degrees(2.0 * math.asin(min(0.5 * loop.wear.longest_chord, 1.0)))
        / scenario.guidance.step_s,
        inner_belt_days=float(loop.wear.inner_belt_s / DAY_S),
        outer_belt_days=float(loop.wear.outer_belt_s / DAY_S),
        belt_crossings=belt_crossings(scenario.epoch, rows, [(stay.from_s, stay.until_s) for stay in stays]),
        final_mean=named_elements(judged) if mean else None,
        final=final_state(scenario.epoch, float(truth.t_s), truth.state, truth.mass_kg),
        final_of_date=elements_of_date(scenario.epoch, float(truth.t_s), truth.state),
        target={**course_of(last, target).resolved, "frame": frame.name},
        errors={name: miss for name, (miss, _) in misses.items()},
        navigation=tracking.summary(),
        attitude=summary_of(loop.pointing, scenario.guidance.step_s),
        array=array_summary(loop.supply),
        keeping=station.summary() if station else None,
        phases=budget_of(sequencer.phases, flown, endings) if scenario.phase_name else None,
        disposal=None if lost else disposal_of(last, target, truth, judged),
        ring_clearance_km=None if lost else least_belt_clearance_km(flown, rows),
        command_digest=recorder.command_digest,
        loop_seconds=loop_seconds,
        events=heard.events,
        board=heard.housekeeping,
        resends=heard.resends,
        realtime=heard.realtime,
        _scenario=scenario,
        _history=History(rows, recorder.eclipses, target, frame, judged, plans, tracking.estimates(), station, flown),
    )


def _out_of_weather(scenario: Scenario, truth: Truth) -> Ending | None:
    if truth.t_s < weather_end_s(scenario):
        return None
    return Ending("timeout", f"{WEATHER_KEY} {past_the_weather(scenario, truth.t_s)}")


def _ending(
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
