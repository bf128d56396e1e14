"""Makes the result of a finished run."""

import math
from typing import NamedTuple

from ground.loop.array_loss import array_loss_warnings
from ground.loop.budget import budget_of, least_belt_clearance_km
from ground.loop.disposal import disposal_of
from ground.loop.endings import (
    LOSSES,
    Ending,
    ending_of_last,
    ending_of_mission,
    ending_of_past,
    ending_of_weather,
    misses_of,
)
from ground.loop.logbook import Logbook
from ground.loop.optimiser_events import optimiser_warnings
from ground.loop.pointing import summary_of
from ground.loop.protected_region import belt_crossings
from ground.loop.recorder import Recorder
from ground.loop.remote import Heard
from ground.loop.result import History, Result, elements_of_date, final_state, named_elements
from ground.loop.run_warnings import apsis_warnings, phase_warnings, step_warnings
from ground.loop.state import Loop
from ground.loop.station_keeping import in_all
from ground.loop.supply import array_summary
from ground.loop.tracking import Tracking
from ground.scenario.course import course_of
from ground.scenario.element_choice import uses_mean_elements
from ground.scenario.floor import perigee_floor_km
from ground.scenario.frames import frame_of
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S, EARTH_RADIUS_KM
from ground.truth.state import Truth
from guidance.command import Command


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
    warnings = [*scenario.warnings, *heard.warnings, *phase_warnings(flown), *optimiser_warnings(heard.events)]
    mean = uses_mean_elements(last) and truth.fate not in LOSSES and truth.t_s > 0.0
    frame = frame_of(last, target)
    judged = frame.judged(truth.t_s, truth.state, mean)
    rows, lost = recorder.trajectory(), truth.fate in LOSSES
    misses = {} if lost else misses_of(flown[-1], truth.t_s, truth.state, judged)
    station = in_all([phase.station for phase in flown if phase.station])
    stays = station.stays if station else []
    ending = ending or ending_of_weather(scenario, truth)
    ending = ending or ending_of_last(sequencer, flown[-1], truth, loop, judged, command)
    endings = [*map(ending_of_past, flown[:-1]), ending]
    ending = ending_of_mission(flown, endings)
    warnings += [*apsis_warnings(scenario, recorder, floor_km), *step_warnings(loop)]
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
