"""The engine's timers and the battery belong to the vehicle, so they run in every mode and through any jump in time."""

from guidance.clock import Clock, has_gone_back, has_skipped
from guidance.compiler import flight
from guidance.fire.battery import charge, powered
from guidance.fire.burns import NO_BURNS, Burns, on_time_s
from guidance.fire.duty import shift_duty
from guidance.fire.engine import EngineState, account, note_idle
from guidance.fire.power import PowerState, has_power, offered_w, throttle_of
from guidance.table import Table


@flight
def shift_timers(state: EngineState, by_s: float) -> None:
    """For a clock that is known to have been set forward by this much."""
    state.started_s += by_s
    state.stopped_s += by_s
    state.repowered_s += by_s
    state.rests_until_s += by_s
    shift_duty(state.duty, by_s)


@flight
def follow_clock(state: EngineState, table: Table, clock: Clock, is_confirmed: bool) -> None:
    """No timer may run out early, and none may be left in a future that was only a wrong time tag.

    A jump forward that navigation has not confirmed may be the clock's alone, so it is no rest for the engine.
    """
    t_s = clock.t_s
    if has_skipped(clock, table.step_s):  # The last burn ended with its step, and an eclipse may have passed unseen.
        note_idle(state, t_s - clock.slip_s)
        undone_s = min(clock.slip_s, state.set_back_s) if is_confirmed else clock.slip_s
        state.set_back_s = max(state.set_back_s - undone_s, 0.0)
        state.stopped_s += undone_s
        state.repowered_s = t_s
        state.rests_until_s += undone_s
        shift_duty(state.duty, undone_s)
    elif has_gone_back(clock, table.step_s):
        state.started_s += clock.slip_s
        state.stopped_s = min(state.stopped_s, t_s)
        state.repowered_s = min(state.repowered_s, t_s)
        state.rests_until_s = min(state.rests_until_s, t_s)
        shift_duty(state.duty, min(t_s - state.duty.ends_s[0], 0.0))
        state.set_back_s -= clock.slip_s


@flight
def needs_sunlight_known(table: Table) -> bool:
    """Whether the shadow matters on a step with no burn."""
    return table.battery_wh > 0.0 or table.restart_delay_s > 0.0


@flight
def rest(state: EngineState, supply: PowerState, table: Table, engine: int, clock: Clock, sunlit: Burns) -> None:
    """For a step on which no guidance mode steers. Sunlight is not counted on at a time that has jumped."""
    if has_skipped(clock, table.step_s) or has_gone_back(clock, table.step_s):
        sunlit = NO_BURNS
    lit = sunlit if table.needs_sun[engine] else (0.0, table.step_s, 0.0, 0.0)
    draw_w = throttle_of(supply, table, engine).power * table.draw_w[engine]
    power = powered(state.battery, table, draw_w, lit, table.step_s) if has_power(supply, table, engine) else NO_BURNS
    account(state, table, power, NO_BURNS, clock.t_s)
    charge(state.battery, table, offered_w(supply), on_time_s(sunlit))
