"""The compiled part of the loop. Every link goes through it, so the commands are bit-identical on all of them."""

import math
from typing import Annotated, NamedTuple

from ground.truth.propagator import propagate
from ground.truth.state import Fate, Truth, World
from guidance.compiler import flight
from guidance.memory import Command, Memory, Mode
from guidance.records import Block, Floats
from guidance.step import step
from guidance.table import MAX_ENGINES

TIME, STATE, MASS, THRUST, DIRECTION, DARK, ERROR = 0, slice(1, 7), 7, 8, slice(9, 12), 12, 13
NEW_THRUST = 14
"""The columns of a row of the log. The last is 1 where a step begins or the thrust switches."""

ROW_SIZE = 15
COMMAND_SIZE = 8
MAX_ROWS_A_STEP = 32


class Loop:
    step_s: float
    end_s: float
    dry_mass_kg: float
    thrust_n: Annotated[Floats, MAX_ENGINES]
    flow_kg_s: Annotated[Floats, MAX_ENGINES]
    needs_sun: Annotated[Floats, MAX_ENGINES]

    steps: int
    delta_v_m_s: float
    burn_s: float
    eclipse_s: float
    shadow_commands: int
    rows: int
    commands: int


class Log(NamedTuple):
    """Buffers that the recorder empties after each batch of steps."""

    loop: Block
    rows: Floats
    commands: Floats


@flight
def cycle(world: World, log: Log, block: Block, count: int, in_process: bool) -> bool:
    """Fly up to `count` steps. False once the run is over or the log is full.

    In process, guidance is called here. Otherwise the command for one step has come over the link, into the same
    memory. Either way the next navigation state is left there.
    """
    truth: Truth = world.truth[0]
    loop: Loop = log.loop[0]
    memory: Memory = block[0]
    for _ in range(count):
        if in_process:
            step(block)
        if memory.command.mode == Mode.ARRIVED:
            return False
        _obey(world, log, memory.command)
        sense(truth, memory.nav)
        full = loop.rows + MAX_ROWS_A_STEP > len(log.rows) or loop.commands == len(log.commands)
        if full or truth.fate != Fate.FLYING or truth.t_s >= loop.end_s:
            return False
    return True


@flight
def sense(truth: Truth, nav: Floats) -> None:
    nav[0], nav[7] = truth.t_s, truth.mass_kg
    for k in range(6):
        nav[1 + k] = truth.state[k]


@flight
def _obey(world: World, log: Log, command: Command) -> None:
    """One step, in parts of constant thrust. The engine gives none in shadow, whatever is commanded."""
    truth: Truth = world.truth[0]
    loop: Loop = log.loop[0]
    noted, burns, engine = log.commands[loop.commands], command.burns_s, command.engine
    for k in range(3):
        noted[k] = truth.direction[k] = command.direction[k]
    for k in range(4):
        noted[3 + k] = burns[k]
    noted[7] = engine
    loop.commands += 1
    loop.steps += 1

    start_s, end_s = truth.t_s, min(loop.steps * loop.step_s, loop.end_s)
    refused = False
    while truth.t_s < end_s and truth.fate == Fate.FLYING:
        wanted, until_s = False, end_s
        for k in range(4):  # The first switch still to come says whether a burn is under way.
            switch_s = start_s + burns[k] if burns[k] < loop.step_s else end_s
            if switch_s > truth.t_s:
                wanted, until_s = k % 2 == 1, min(switch_s, end_s)
                break
        blocked = wanted and truth.dark == 1 and loop.needs_sun[engine] > 0.0
        refused = refused or blocked
        thrust_n = loop.thrust_n[engine] if wanted and not blocked else 0.0
        switched = truth.t_s == start_s or thrust_n != truth.thrust_n
        truth.thrust_n, truth.flow_kg_s = thrust_n, loop.flow_kg_s[engine] if thrust_n else 0.0
        empty_s = truth.t_s + (truth.mass_kg - loop.dry_mass_kg) / truth.flow_kg_s if thrust_n else math.inf
        if empty_s > truth.t_s:
            write_row(truth, log, command.error, switched)
            _fly_part(world, loop, min(until_s, empty_s))
        if truth.t_s >= empty_s:
            truth.fate, truth.mass_kg = Fate.PROPELLANT, loop.dry_mass_kg
    loop.shadow_commands += 1 if refused else 0


@flight
def _fly_part(world: World, loop: Loop, until_s: float) -> None:
    truth: Truth = world.truth[0]
    from_s, from_kg, dark = truth.t_s, truth.mass_kg, truth.dark
    propagate(world, until_s)
    loop.eclipse_s += dark * (truth.t_s - from_s)
    if truth.thrust_n:
        loop.burn_s += truth.t_s - from_s
        loop.delta_v_m_s += truth.thrust_n / truth.flow_kg_s * math.log(from_kg / truth.mass_kg)


@flight
def write_row(truth: Truth, log: Log, error: float, new_thrust: bool) -> None:
    loop: Loop = log.loop[0]
    row = log.rows[min(loop.rows, len(log.rows) - 1)]
    loop.rows = min(loop.rows + 1, len(log.rows))
    sense(truth, row)
    row[THRUST], row[DARK], row[ERROR], row[NEW_THRUST] = truth.thrust_n, truth.dark, error, 1.0 if new_thrust else 0.0
    for k in range(3):
        row[THRUST + 1 + k] = truth.direction[k]
