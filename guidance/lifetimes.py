"""How long each part of the memory lives, and so what resets it.

    the vehicle's    the estimate, the power, the battery, the engine's timers and the attitude. They outlive a start
    the transfer's   arrival, the place in the plan and the correction loop. A start or a new target resets them
    a mode's         its own record, which is reset when it is activated, and what is kept from one step for the next

A change of settings resets only what it makes stale. Each setting declares what that is.
"""

from guidance.aim.aiming import reset_aiming
from guidance.attitude.turning import reset_attitude
from guidance.compiler import flight
from guidance.fire.engine import assume_spent, reset_engine
from guidance.fire.power import drop_reading
from guidance.laws.blend import set_spans
from guidance.limit.limiting import reset_limiting
from guidance.memory import Memory
from guidance.navigate.estimate import choose_method, forget_estimate
from guidance.optimise.state import forget_solution
from guidance.restart import begin_restart
from guidance.setting import Stale
from guidance.sky.tracks import reset_sky
from guidance.steer.correction_loop import note_new_terms
from guidance.steer.look_ahead import forget_next_burn
from guidance.steer.progress import rewind
from guidance.steer.selector import reset_selector
from guidance.steer.steering import forget_samples, reset_steering
from guidance.table import Law
from guidance.watch.arrival import reset_arrival
from guidance.watch.monitors import forget_progress, reset_monitors


@flight
def stand_down(memory: Memory) -> None:
    """For a step on which guidance may not fly. The mode that steers after it is activated afresh."""
    reset_selector(memory.selector)
    forget_samples(memory.steering)
    forget_next_burn(memory.next_burn)
    reset_limiting(memory.limiting)
    reset_monitors(memory.monitors)


@flight
def reset_modes(memory: Memory) -> None:
    """Also what they share, such as a phasing plan."""
    reset_steering(memory.steering)
    reset_selector(memory.selector)
    forget_next_burn(memory.next_burn)
    forget_progress(memory.monitors)


@flight
def reset_transfer(memory: Memory) -> None:
    memory.command.engine = 0
    reset_arrival(memory.arrival)
    rewind(memory.steering.progress)
    reset_modes(memory)
    stand_down(memory)


@flight
def forget_recent_past(memory: Memory) -> None:
    """The spacecraft may have flown on since this memory was saved. The time, the mode and arrival still stand.

    So does a phasing plan. The correction loop takes the steps that were missed as it does any gap.
    """
    forget_estimate(memory.estimate)
    assume_spent(memory.engine)
    drop_reading(memory.power)
    begin_restart(memory.restart)
    rewind(memory.steering.progress)
    forget_solution(memory.steering.optimising)
    memory.arrival.has_flown = 1
    memory.attitude.known = memory.limiting.has_pointed = 0
    reset_attitude(memory.attitude, memory.table, memory.command)
    stand_down(memory)


@flight
def refresh(memory: Memory, stale: int) -> None:
    """For a table that has just been put in place. `stale` is a sum of `Stale`s."""
    table = memory.table
    _fit_vehicle(memory)
    if table.law != Law.OPTIMAL:
        forget_solution(memory.steering.optimising)
    if stale & (Stale.TOLERANCES | Stale.COURSE):
        reset_aiming(memory.aiming, table)
        reset_selector(memory.selector)
        forget_progress(memory.monitors)
    if stale & Stale.COURSE:
        reset_modes(memory)
    if stale & Stale.PRICES:
        note_new_terms(memory.steering.corrections, table)
    if stale & (Stale.LAW | Stale.PRICES):
        set_spans(memory.aiming.spans, table, memory.aiming.goal)
        forget_samples(memory.steering)
        forget_next_burn(memory.next_burn)
        forget_progress(memory.monitors)


@flight
def _fit_vehicle(memory: Memory) -> None:
    """None of this changes anything unless the table's vehicle or sky has changed."""
    table = memory.table
    battery = memory.engine.battery
    memory.command.engine = min(memory.command.engine, table.engines - 1)
    if not (memory.clock.known or memory.restart.is_pending):
        reset_engine(memory.engine, table)
    battery.held_wh = min(battery.held_wh, table.battery_wh)
    reset_sky(memory.sky)
    choose_method(memory.estimate, table)
    reset_attitude(memory.attitude, table, memory.command)
