"""The compiled part of the loop. Every link goes through it, so the commands are bit-identical on all of them."""

import math
from typing import Annotated, NamedTuple

from ground.loop.disturbances import CraftFaults, flame, pointed
from ground.loop.pointing import Pointing, note_light, note_pointing
from ground.loop.receiver import Receiver, next_sample_s, sense, take_sample
from ground.loop.rows import (
    ARRAY_COSINE,
    ARRAY_POWER,
    COMMAND_SIZE,
    DARK,
    DOSE,
    ERROR,
    MAX_ROWS_A_STEP,
    NEW_THRUST,
    ROW_SIZE,
    THRUST,
)
from ground.loop.supply import Supply, offered_w, strike_budget
from ground.loop.wear import Wear, note_attitude, note_belts, note_engine
from ground.truth.battery import BatteryState, charge_battery, drain_battery, seconds_left
from ground.truth.constants import MU_KM3_S2
from ground.truth.power import throttled
from ground.truth.propagator import propagate
from ground.truth.radiation import irradiate
from ground.truth.sky import SUN, body_at
from ground.truth.state import Fate, Truth, World
from guidance.command import Command
from guidance.compiler import compiled
from guidance.compiler.link import LinkedCall
from guidance.fire.power import store_power
from guidance.integrity import is_sound
from guidance.memory import Memory
from guidance.modes import Mode, Status
from guidance.operations.bracket import conclude_operation
from guidance.operations.sensing import give_fix
from guidance.records import Block, Floats
from guidance.table import MAX_ENGINES
from guidance.vectors import dot, load, norm, store, sub


class StationKeepingTotals:
    """Totals over the steps of station-keeping."""

    seconds: float
    delta_v_m_s: float


class Standing:
    """Whether the board is at its target. A batch ends with each step on which that changes."""

    mode: int
    """Arrived or station-keeping; otherwise zero. -1 makes the next step count as a change."""
    is_new: int
    t_s: float
    state: Annotated[Floats, 6]
    """The truth, at the start of the step of the change."""


class Loop:
    step_s: float
    start_s: float
    """The time of the first step. It is the epoch, but for a forecast."""
    end_s: float
    dry_mass_kg: float
    thrust_n: Annotated[Floats, MAX_ENGINES]
    flow_kg_s: Annotated[Floats, MAX_ENGINES]
    needs_sun: Annotated[Floats, MAX_ENGINES]
    supply: Supply
    battery: BatteryState
    faults: CraftFaults
    receiver: Receiver
    awaits_start: int
    """The scenario has yet to send a command that would carry the run past arrival."""
    awaits_resume: int
    """The scenario has yet to send a command that would take the board out of safe mode."""
    keep_until_s: float
    """From this time, a step of station-keeping ends the run."""
    pause_s: float
    """A batch ends at this time."""

    over: int
    goes_on: int
    """The run is not over, and the log has room for another step."""
    safe_until_s: float
    steps: int
    delta_v_m_s: float
    burn_s: float
    eclipse_s: float
    shadow_commands: int
    degraded_steps: int
    mass_mismatch_steps: int
    low_power_steps: int
    plan_dropped_s: float
    """The end of the step on which that happened; otherwise zero."""
    kept: StationKeepingTotals
    standing: Standing
    wear: Wear
    pointing: Pointing
    rows: int
    commands: int


class Log(NamedTuple):
    """The recorder empties `rows` and `commands` after each batch of steps."""

    loop: Block
    rows: Floats
    commands: Floats
    draws: Floats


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
        from_s, spent_m_s = truth.t_s, loop.delta_v_m_s
        _obey(world, log, memory.command)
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
    now = mode if mode in (Mode.ARRIVED, Mode.KEEPING) else 0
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
    strike_budget(loop.supply, world, command, loop.step_s, loop.needs_sun[command.engine] > 0.0)
    sense(loop.receiver, world, loop.steps, log.draws[loop.steps % len(log.draws)], memory.nav)


@compiled
def _copy_state(truth: Truth, nav: Floats) -> None:
    nav[0], nav[7] = truth.t_s, truth.mass_kg
    for k in range(6):
        nav[1 + k] = truth.state[k]


@compiled
def _obey(world: World, log: Log, command: Command) -> None:
    """One step, in parts of constant thrust. In shadow the engine gives only what the battery can pay for."""
    truth: Truth = world.truth[0]
    loop: Loop = log.loop[0]
    noted, burns, engine = log.commands[loop.commands], command.burns_s, command.engine
    note_attitude(loop.wear, load(command.direction, 0))
    for k in range(3):
        noted[k] = command.direction[k]
    store(truth.direction, 0, pointed(loop.faults, load(command.direction, 0), truth.state))
    for k in range(4):
        noted[3 + k] = burns[k]
    noted[7] = engine
    if len(noted) > COMMAND_SIZE:
        _copy_attitude(command, noted, COMMAND_SIZE)
        note_pointing(loop.pointing, command, sub(body_at(world.sky, SUN, truth.t_s), load(truth.state, 0)))
    loop.commands += 1
    loop.steps += 1

    start_s, end_s = truth.t_s, min(loop.start_s + loop.steps * loop.step_s, loop.end_s)
    supply_w = offered_w(loop.supply)
    setting_w = command.throttle_w if command.throttle_w > 0.0 else math.inf
    refused = False
    while truth.t_s < end_s and truth.fate == Fate.FLYING:
        wanted, until_s = False, end_s
        for k in range(4):  # The first switch still to come says whether a burn is under way.
            switch_s = start_s + burns[k] if burns[k] < loop.step_s else end_s
            if switch_s > truth.t_s:
                wanted, until_s = k % 2 == 1, min(switch_s, end_s)
                break
        on_battery = wanted and truth.dark == 1 and loop.needs_sun[engine] > 0.0
        drawn_w = setting_w if on_battery else min(setting_w, supply_w)
        point = throttled(loop.supply.thrusters, engine, drawn_w)
        draw_w = point.power * loop.battery.draw_w[engine]
        flat_s = truth.t_s + seconds_left(loop.battery, draw_w) if on_battery else math.inf
        blocked = flat_s <= truth.t_s + 1e-6
        until_s = until_s if blocked else min(until_s, flat_s)
        refused = refused or blocked
        burning, until_s = flame(loop.faults, truth.t_s, until_s)
        thrust_n = point.thrust * loop.thrust_n[engine] if wanted and burning and not blocked else 0.0
        switched = truth.t_s == start_s or thrust_n != truth.thrust_n
        truth.thrust_n, truth.flow_kg_s = thrust_n, point.flow * loop.flow_kg_s[engine] if thrust_n else 0.0
        empty_s = truth.t_s + (truth.mass_kg - loop.dry_mass_kg) / truth.flow_kg_s if thrust_n else math.inf
        if empty_s > truth.t_s:
            write_row(truth, log, command, switched)
            from_s, dark = truth.t_s, truth.dark
            note_engine(loop.wear, engine + 1 if thrust_n else 0)
            _fly_part(world, loop, min(until_s, empty_s))
            if dark == 0:
                charge_battery(loop.battery, supply_w - (point.power_w if thrust_n else 0.0), truth.t_s - from_s)
            elif on_battery and thrust_n > 0.0:
                drain_battery(loop.battery, draw_w, truth.t_s - from_s)
        if truth.t_s >= empty_s:
            truth.fate, truth.mass_kg = Fate.PROPELLANT, loop.dry_mass_kg
    loop.shadow_commands += 1 if refused else 0


@compiled
def _fly_part(world: World, loop: Loop, until_s: float) -> None:
    truth: Truth = world.truth[0]
    from_s, from_kg, dark = truth.t_s, truth.mass_kg, truth.dark
    r = load(truth.state, 0)
    _propagate_and_sample(world, loop.receiver, until_s)
    note_belts(loop.wear, r, load(truth.state, 0), truth.t_s - from_s)
    if loop.supply.damage.belt.reach_km:
        irradiate(loop.supply.damage, world, truth.t_s - from_s)
    loop.eclipse_s += dark * (truth.t_s - from_s)
    note_light(loop.pointing, (1 - dark) * (truth.t_s - from_s))
    if truth.thrust_n:
        loop.burn_s += truth.t_s - from_s
        loop.delta_v_m_s += truth.thrust_n / truth.flow_kg_s * math.log(from_kg / truth.mass_kg)


@compiled
def _propagate_and_sample(world: World, receiver: Receiver, until_s: float) -> None:
    """As `propagate`, with a pause wherever the receiver measures a state that it will give later."""
    truth: Truth = world.truth[0]
    dark = truth.dark
    while truth.t_s < until_s and truth.dark == dark and truth.fate == Fate.FLYING:
        propagate(world, min(until_s, next_sample_s(receiver)))
        if truth.t_s >= next_sample_s(receiver):
            take_sample(receiver, load(truth.state, 0), load(truth.state, 3))


@compiled
def write_row(truth: Truth, log: Log, command: Command, new_thrust: bool) -> None:
    loop: Loop = log.loop[0]
    row = log.rows[min(loop.rows, len(log.rows) - 1)]
    loop.rows = min(loop.rows + 1, len(log.rows))
    _copy_state(truth, row)
    row[THRUST], row[DARK], row[ERROR] = truth.thrust_n, truth.dark, command.error
    row[ARRAY_POWER] = loop.supply.array.square_w * loop.supply.array.cosine
    row[DOSE] = loop.supply.damage.dose_mev_g
    row[NEW_THRUST] = 1.0 if new_thrust else 0.0
    for k in range(3):
        row[THRUST + 1 + k] = truth.direction[k]
    if len(row) > ROW_SIZE:
        _copy_attitude(command, row, ROW_SIZE)
        row[ARRAY_COSINE] = loop.pointing.array_cosine


@compiled
def _copy_attitude(command: Command, row: Floats, at: int) -> None:
    for k in range(4):
        row[at + k] = command.quaternion[k]
    store(row, at + 4, load(command.rate_rad_s, 0))
