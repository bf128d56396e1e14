"""What each step does for the vehicle, in every mode: its estimate, its clock, its power and its resting engine."""

from guidance.clock import has_gone_back, tick
from guidance.compiler import flight
from guidance.fire.burns import NO_BURNS, Burns
from guidance.fire.power import NO_READING, miss_reading, review_power, take_reading
from guidance.fire.resting import follow_clock, needs_sunlight_known, rest, shift_timers
from guidance.lifetimes import reset_modes
from guidance.memory import Memory
from guidance.modes import Status
from guidance.navigate.estimate import is_located
from guidance.navigate.navigation import navigate
from guidance.navigate.uncertainty import shadow_margin_km
from guidance.orbit import orbit_of
from guidance.restart import is_overruled, review_restart
from guidance.sky.shadow import margin_km, sunlight_at, sunlit_burns
from guidance.sky.tracks import position_at, track_sky
from guidance.table import Shadow
from guidance.vectors import load


@flight
def update_estimate(memory: Memory, flying: bool) -> Status:
    estimate = memory.estimate
    was_known = estimate.known == 1
    status = navigate(estimate, memory.table, memory.sky, memory.nav, memory.restart.is_pending == 1 or not flying)
    is_uncertain = status == Status.OK and is_overruled(memory.restart, estimate, was_known)
    return Status.NAVIGATION_DEGRADED if is_uncertain else status


@flight
def keep_time(memory: Memory) -> None:
    clock = memory.clock
    step_s = memory.table.step_s
    if not memory.estimate.known:
        return
    if memory.estimate.set_back_s != 0.0:
        clock.t_s -= memory.estimate.set_back_s
        shift_timers(memory.engine, -memory.estimate.set_back_s)
    tick(clock, memory.estimate.state[0], step_s)
    if memory.restart.is_pending:
        review_restart(memory.restart, memory.engine, memory.estimate, clock.t_s, step_s)
    else:
        follow_clock(memory.engine, memory.table, clock, memory.estimate.confirmed == 1)
    if has_gone_back(clock, step_s) and clock.t_s < clock.steered_s:  # What the modes worked out lies in the future.
        reset_modes(memory)


@flight
def read_power(memory: Memory) -> Status:
    power = memory.power
    table = memory.table
    if power.given_w != NO_READING:
        is_lit, is_clear = _sunlight_now(memory)
        take_reading(power, table, memory.command.engine, is_lit, is_clear)
    elif power.is_told:
        miss_reading(power, table, memory.command.engine)
    return review_power(power, table, memory.events, memory.clock.t_s)


@flight
def _sunlight_now(memory: Memory) -> tuple[bool, bool]:
    """Whether the step is sure to begin outside the shadow that stops the engine, and outside the penumbra."""
    table = memory.table
    estimate = memory.estimate
    engine = memory.command.engine
    if table.shadow == Shadow.NONE or (table.power_w[engine] > 0.0 and not table.needs_sun[engine]):
        return True, True
    if not estimate.known:
        return False, False
    track_sky(memory.sky, table, estimate.state[0])
    sun = position_at(memory.sky.sun, estimate.state[0])
    return sunlight_at(table.shadow, load(estimate.state, 1), sun, shadow_margin_km(estimate, table, sun))


@flight
def rest_engine(memory: Memory) -> None:
    """For a step on which no guidance mode steers."""
    sunlit = _sunlit(memory)
    rest(memory.engine, memory.power, memory.table, memory.command.engine, memory.clock, sunlit)


@flight
def _sunlit(memory: Memory) -> Burns:
    """The parts of a step with no thrust that are sure to be in sunlight."""
    table = memory.table
    estimate = memory.estimate
    t_s = memory.clock.t_s
    if not (needs_sunlight_known(table) and is_located(estimate, table)):
        return NO_BURNS
    track_sky(memory.sky, table, t_s)
    orbit = orbit_of(load(estimate.state, 1), load(estimate.state, 4))
    margin = margin_km(orbit, table.step_s, 0.0) + shadow_margin_km(estimate, table, position_at(memory.sky.sun, t_s))
    return sunlit_burns(table.shadow, memory.sky.sun, orbit, t_s, table.step_s, margin)
