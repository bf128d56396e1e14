"""The compiled part of the loop. Every link goes through it, so the commands are bit-identical on all of them."""

import math

from ground.loop.actuation import obey
from ground.loop.receiver import sense
from ground.loop.rows import (
    MAX_ROWS_A_STEP,
)
from ground.loop.state import Log, Loop, Standing
from ground.loop.supply import update_supply
from ground.truth.constants import MU_KM3_S2
from ground.truth.state import Fate, Truth, World
from guidance.command import Command
from guidance.compiler import compiled
from guidance.compiler.link import LinkedCall
from guidance.fire.power import store_power
from guidance.integrity import is_sound
from guidance.memory import Memory
from guidance.modes import ON_TARGET, Mode, Status
from guidance.operations.bracket import conclude_operation
from guidance.operations.sensing import give_fix
from guidance.records import Block
from guidance.vectors import dot, load, norm


@LinkedCall
def guide(memory: Memory) -> None:
    """Guidance's own kernel, which would otherwise be compiled a second time as part of this one."""


@compiled
def cycle(world: World, log: Log, block: Block, count: int, is_in_process: bool) -> None:
    """Fly up to `count` steps, and note whether the batch must then end.

    If guidance is not in process, the command for one step has come over the link, into the same memory. Either way
    the next navigation state is left there.
    """
    loop: Loop = log.loop[0]
    loop.goes_on = _fly_steps(world, log, block, count, is_in_process)


@compiled
def _fly_steps(world: World, log: Log, block: Block, count: int, is_in_process: bool) -> bool:
    truth: Truth = world.truth[0]
    loop: Loop = log.loop[0]
    memory: Memory = block[0]
    for _ in range(count):
        if is_in_process:
            if loop.receiver.has_fix and is_sound(memory):
                reason = give_fix(memory, loop.receiver.fix)
                conclude_operation(memory, reason)
            if loop.supply.array.new_w > 0.0:
                store_power(memory.power, loop.supply.reading_w)
            guide(memory)
        _note_standing(loop.standing, truth, memory.command.mode)
        if _has_stopped(truth, loop, memory.command):
            loop.over = 1
            return False
        from_s = truth.t_s
        spent_m_s = loop.delta_v_m_s
        obey(world, log, memory.command)
        if memory.command.mode == Mode.KEEPING:
            loop.kept.seconds += truth.t_s - from_s
            loop.kept.delta_v_m_s += loop.delta_v_m_s - spent_m_s
        if memory.command.status == Status.PLAN_DROPPED:
            loop.plan_dropped_s = truth.t_s
        loop.degraded_steps += 1 if memory.command.status == Status.NAVIGATION_DEGRADED else 0
        loop.low_power_steps += 1 if memory.command.status == Status.LOW_POWER else 0
        loop.mass_mismatch_steps += 1 if memory.command.status == Status.MASS_MISMATCH else 0
        navigate(world, log, memory)
        loop.over = 1 if truth.fate != Fate.FLYING or truth.t_s >= loop.end_s else 0
        if loop.over or loop.rows + MAX_ROWS_A_STEP > len(log.rows) or loop.commands == len(log.commands):
            return False
        if loop.standing.is_new or truth.t_s >= loop.pause_s:
            return False
    return True


@compiled
def _note_standing(standing: Standing, truth: Truth, mode: int) -> None:
    now = mode if mode in ON_TARGET else 0
    standing.is_new = 1 if now != standing.mode else 0
    if standing.is_new:
        standing.mode = now
        standing.t_s = truth.t_s
        for k in range(6):
            standing.state[k] = truth.state[k]


@compiled
def _has_stopped(truth: Truth, loop: Loop, command: Command) -> bool:
    """A safe spacecraft coasts for one revolution more, which shows whether its orbit is safe too."""
    if command.mode != Mode.SAFE or loop.awaits_resume:
        loop.safe_until_s = 0.0
        has_kept = truth.t_s >= loop.keep_until_s
        return (command.mode == Mode.ARRIVED or (command.mode == Mode.KEEPING and has_kept)) and not loop.awaits_start
    if loop.safe_until_s == 0.0:
        v = load(truth.state, 3)
        inverse_a = max(2.0 / norm(load(truth.state, 0)) - dot(v, v) / MU_KM3_S2, 1e-6)
        loop.safe_until_s = truth.t_s + 2.0 * math.pi / (inverse_a * math.sqrt(MU_KM3_S2 * inverse_a))
    return truth.t_s >= loop.safe_until_s


@compiled
def navigate(world: World, log: Log, memory: Memory) -> None:
    """What the sensors tell the board."""
    loop: Loop = log.loop[0]
    command = memory.command
    update_supply(loop.supply, world, command, loop.step_s, loop.needs_sun[command.engine] > 0.0)
    sense(loop.receiver, world, loop.steps, log.draws[loop.steps % len(log.draws)], memory.nav)
