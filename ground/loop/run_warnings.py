"""What went amiss in a run without ending it."""

from collections.abc import Iterator, Sequence

from ground.digits import figure
from ground.loop.endings import within
from ground.loop.logbook import OPEN_STAY_DAYS, FlownPhase, has_open_stay
from ground.loop.recorder import Recorder
from ground.loop.state import Loop
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S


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
        if scenario.phase_name and deadline_days and (days := phase.transfer_days) > deadline_days:
            yield within(phase, f"the transfer took {days:,.2f} days, which is past its deadline of {deadline_days:g}")
        before = phase.target


def apsis_warnings(scenario: Scenario, recorder: Recorder, floor_km: float) -> Iterator[str]:
    if (ceiling_km := scenario.limits.max_apogee_altitude_km) and recorder.max_apogee_altitude_km > ceiling_km + 1e-3:
        yield f"the apogee was over its limit of {ceiling_km:g} km, at {recorder.max_apogee_altitude_km:.1f} km"
    if recorder.floor_broken_s is not None:
        broke = f"the perigee broke the floor of {floor_km:g} km on day {recorder.floor_broken_s / DAY_S:.2f}"
        yield f"{broke}, and fell to {recorder.min_perigee_altitude_km:.1f} km"


def step_warnings(loop: Loop) -> Iterator[str]:
    """Of the steps that the loop has counted."""
    if loop.shadow_commands:
        yield f"thrust was commanded in shadow on {loop.shadow_commands} steps; the engine gave none there"
    if loop.degraded_steps:
        steps = f"{loop.degraded_steps:,} of {loop.steps:,} steps"
        yield f"navigation was degraded on {steps}: the fixes were worse than the filter was told"
    if loop.low_power_steps:
        days = figure(loop.low_power_steps * loop.step_s / DAY_S, 2)
        yield f"the engine could not run for {days} days: the array left it less power than its lowest throttle needs"
    if loop.mass_mismatch_steps:
        steps = f"{loop.mass_mismatch_steps:,} of {loop.steps:,} steps"
        yield f"the mass that was read did not match the burns on {steps}, and the board flew by its own count"
