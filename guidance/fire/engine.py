"""When an engine that has power may run: the wait after an eclipse, its on and off times and its duty cycle."""

import math

from guidance.compiler import flight
from guidance.constants import EARTH_RADIUS_KM
from guidance.context import StepContext
from guidance.fire.battery import BatteryCount
from guidance.fire.burns import NO_BURNS, Burns, on_time_s, outside_windows, with_burn
from guidance.fire.duty import Duty, allowance_of, allowed_s, has_foreseeable_rests, longest_burn_s, note_burn
from guidance.orbit import Orbit, perigee_km
from guidance.table import MAX_ENGINES, Table

_REST = 0.1
"""The rest once the allowance has run out, as a share of it. Otherwise it would come back a step at a time. Tuned."""


class EngineState:
    running: int
    """At the end of the last step."""
    started_s: float
    stopped_s: float
    repowered_s: float
    """When the power last came back after an eclipse, or the soonest that it may."""
    rests_until_s: float
    """The end of any other wait, such as for the duty cycle."""
    set_back_s: float
    """How far the clock has been set back. A jump forward may only undo that, and so is no rest for the engine."""
    battery: BatteryCount
    duty: Duty


@flight
def reset_engine(state: EngineState, table: Table) -> None:
    """Before the first step the engine is rested, and the battery full."""
    state.running = 0
    state.stopped_s = state.repowered_s = state.rests_until_s = -math.inf
    state.battery.held_wh = table.battery_wh
    state.duty.known = 1


@flight
def assume_spent(state: EngineState) -> None:
    """After a restart the duty cycle is taken to be spent, and the battery empty."""
    state.battery.held_wh = 0.0
    state.duty.known = 0


@flight
def choose_engine(table: Table, orbit: Orbit, engine: int) -> int:
    """Unless one is selected, each engine from this one on runs until the perigee reaches its limit."""
    if table.selected_engine:
        return table.selected_engine - 1
    altitude_km = perigee_km(orbit) - EARTH_RADIUS_KM
    engine = min(engine, table.engines - 1)
    for _ in range(MAX_ENGINES):
        if engine + 1 < table.engines and altitude_km >= table.until_perigee_altitude_km[engine]:
            engine += 1
    return engine


@flight
def earliest_start_s(state: EngineState, table: Table) -> float:
    """By the limits as they are now, so that a command which changes one applies to the rest in hand."""
    ready_s = max(state.rests_until_s, state.stopped_s + table.min_off_s)
    return max(ready_s, state.repowered_s + table.restart_delay_s) if table.restart_delay_s > 0.0 else ready_s


@flight
def note_idle(state: EngineState, t_s: float) -> None:
    """For a step with no burn."""
    if state.running:
        state.running = 0
        state.stopped_s = t_s


@flight
def must_run(state: EngineState, table: Table, t_s: float) -> bool:
    return state.running == 1 and t_s < state.started_s + table.min_on_s


@flight
def least_burn_s(state: EngineState, table: Table, t_s: float) -> float:
    """How long the engine must run, if it runs now."""
    return max(state.started_s + table.min_on_s - t_s, 0.0) if state.running else table.min_on_s


@flight
def most_burn_s(state: EngineState, table: Table, orbit: Orbit, thrust_km_s2: float, t_s: float) -> float:
    """How long the duty cycle lets the engine run from now. Infinite where that cannot be foreseen."""
    if not (has_foreseeable_rests(table) and state.duty.known):
        return math.inf
    return longest_burn_s(state.duty, allowance_of(table, orbit, thrust_km_s2), t_s)


@flight
def scheduled(state: EngineState, table: Table, power: Burns, t_s: float, wanted_s: float) -> Burns:
    """The burns for this step, from the parts with power and the time that steering wants."""
    if must_run(state, table, t_s):
        wanted_s = max(wanted_s, min(state.started_s + table.min_on_s - t_s, table.step_s))
    burns = NO_BURNS
    ready_s = earliest_start_s(state, table) - t_s
    allowed = outside_windows(power, table, t_s)
    if state.running and (allowed[0] > 0.0 or allowed[1] == 0.0):
        ready_s = max(ready_s, table.min_off_s)
    for start_s, end_s in ((allowed[0], allowed[1]), (allowed[2], allowed[3])):
        if not (state.running and start_s == 0.0):
            if burns[1] > 0.0 and table.min_on_s > 0.0:
                break  # The caller can check the length of the first burn only.
            for back_s in (power[0], power[2]):  # When power came back.
                if 0.0 < back_s <= start_s:
                    ready_s = max(ready_s, back_s + table.restart_delay_s)
            start_s = max(start_s, ready_s)
            wanted_s = max(wanted_s, min(start_s + table.min_on_s, table.step_s)) if wanted_s > start_s else wanted_s
        if min(end_s, wanted_s) > start_s:
            burns = with_burn(burns, start_s, min(end_s, wanted_s))
            ready_s = max(ready_s, min(end_s, wanted_s) + table.min_off_s)
    return burns


@flight
def duty_limited(state: EngineState, table: Table, burns: Burns, now: StepContext) -> Burns:
    """The first of the burns, cut to the longest on time and to the duty cycle. It is entered in the duty's record."""
    if burns[1] == 0.0 or (table.max_on_s == 0.0 and table.max_duty == 1.0):
        return burns
    t_s = now.t_s
    allowance = allowance_of(table, now.orbit, now.thrust_km_s2)
    start_s = burns[0]
    end_s = burns[1]
    going_on = state.running == 1 and burns[0] == 0.0
    latest_s = (state.started_s - t_s if going_on else start_s) + table.max_on_s
    if table.max_on_s > 0.0 and latest_s < end_s:
        # It rests for a step.
        end_s = latest_s
        state.rests_until_s = max(state.rests_until_s, t_s + latest_s + table.step_s)
    if table.max_duty < 1.0 and end_s > start_s:
        needed_s = end_s - start_s if going_on else max(end_s - start_s, table.min_on_s)
        had_s = allowed_s(state.duty, allowance, t_s + start_s, needed_s)
        if had_s < needed_s:  # The engine is not started for a sliver.
            is_sliver = not going_on and had_s < max(table.min_on_s, 0.5 * allowance.whole_s)
            end_s = start_s if is_sliver else min(end_s, start_s + had_s)
            if not is_sliver:
                state.rests_until_s = max(state.rests_until_s, t_s + end_s + _REST * allowance.whole_s)
        if end_s > start_s:
            note_burn(state.duty, allowance.window_s, t_s + start_s, t_s + end_s)
    return with_burn(NO_BURNS, start_s, end_s)


@flight
def account(state: EngineState, table: Table, power: Burns, burns: Burns, t_s: float) -> None:
    """Set the timers by what this step does."""
    last = 2 if burns[3] > 0.0 else 0
    start_s = burns[last]
    end_s = burns[last + 1]
    if end_s > 0.0 and not (state.running and start_s == 0.0):
        state.started_s = t_s + start_s
    if end_s < table.step_s and (end_s > 0.0 or state.running):
        state.stopped_s = t_s + end_s
    state.running = 1 if end_s == table.step_s else 0
    if on_time_s(power) < table.step_s:
        back_s = max(power[0], power[2]) if max(power[1], power[3]) == table.step_s else table.step_s
        state.repowered_s = t_s + back_s
