"""Flies the truth through one step under a command, and writes that step in the log."""

import math

from ground.loop.disturbances import flame, pointed
from ground.loop.pointing import note_light, note_pointing
from ground.loop.receiver import Receiver, next_sample_s, take_sample
from ground.loop.rows import (
    ARRAY_COSINE,
    ARRAY_POWER,
    COMMAND_SIZE,
    DARK,
    DOSE,
    ERROR,
    MASS,
    NEW_THRUST,
    ROW_SIZE,
    THRUST,
    TIME,
)
from ground.loop.state import Log, Loop
from ground.loop.supply import offered_w
from ground.loop.wear import note_attitude, note_belts, note_engine
from ground.truth.battery import charge_battery, drain_battery, seconds_left
from ground.truth.power import throttled
from ground.truth.propagator import propagate
from ground.truth.radiation import irradiate
from ground.truth.sky import SUN, body_at
from ground.truth.state import Fate, Truth, World
from guidance.command import Command
from guidance.compiler import compiled
from guidance.records import Floats
from guidance.vectors import load, store, sub


@compiled
def obey(world: World, log: Log, command: Command) -> None:
    """One step, in parts of constant thrust. In shadow the engine gives only what the battery can pay for."""
    truth: Truth = world.truth[0]
    loop: Loop = log.loop[0]
    engine = command.engine
    _note_command(world, log, command)
    store(truth.direction, 0, pointed(loop.faults, load(command.direction, 0), truth.state))
    loop.steps += 1

    start_s = truth.t_s
    end_s = min(loop.start_s + loop.steps * loop.step_s, loop.end_s)
    supply_w = offered_w(loop.supply)
    setting_w = command.throttle_w if command.throttle_w > 0.0 else math.inf
    refused = False
    while truth.t_s < end_s and truth.fate == Fate.FLYING:
        wanted, until_s = _next_switch(command, loop.step_s, start_s, truth.t_s, end_s)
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
        truth.thrust_n = thrust_n
        truth.flow_kg_s = point.flow * loop.flow_kg_s[engine] if thrust_n else 0.0
        empty_s = truth.t_s + (truth.mass_kg - loop.dry_mass_kg) / truth.flow_kg_s if thrust_n else math.inf
        if empty_s > truth.t_s:
            write_row(truth, log, command, switched)
            from_s = truth.t_s
            dark = truth.dark
            note_engine(loop.wear, engine + 1 if thrust_n else 0)
            _fly_part(world, loop, min(until_s, empty_s))
            if dark == 0:
                charge_battery(loop.battery, supply_w - (point.power_w if thrust_n else 0.0), truth.t_s - from_s)
            elif on_battery and thrust_n > 0.0:
                drain_battery(loop.battery, draw_w, truth.t_s - from_s)
        if truth.t_s >= empty_s:
            truth.fate = Fate.PROPELLANT
            truth.mass_kg = loop.dry_mass_kg
    loop.shadow_commands += 1 if refused else 0


@compiled
def _note_command(world: World, log: Log, command: Command) -> None:
    """For the digest, and for the wear and the pointing that a run reports."""
    truth: Truth = world.truth[0]
    loop: Loop = log.loop[0]
    noted = log.commands[loop.commands]
    note_attitude(loop.wear, load(command.direction, 0))
    for k in range(3):
        noted[k] = command.direction[k]
    for k in range(4):
        noted[3 + k] = command.burns_s[k]
    noted[7] = command.engine
    if len(noted) > COMMAND_SIZE:
        _copy_attitude(command, noted, COMMAND_SIZE)
        note_pointing(loop.pointing, command, sub(body_at(world.sky, SUN, truth.t_s), load(truth.state, 0)))
    loop.commands += 1


@compiled
def _next_switch(command: Command, step_s: float, start_s: float, t_s: float, end_s: float) -> tuple[bool, float]:
    """Whether a burn is under way at `t_s`, and until when that holds, in the step from `start_s` to `end_s`."""
    for k in range(4):
        switch_s = start_s + command.burns_s[k] if command.burns_s[k] < step_s else end_s
        if switch_s > t_s:
            return k % 2 == 1, min(switch_s, end_s)
    return False, end_s


@compiled
def _fly_part(world: World, loop: Loop, until_s: float) -> None:
    truth: Truth = world.truth[0]
    from_s = truth.t_s
    from_kg = truth.mass_kg
    dark = truth.dark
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
    row[TIME] = truth.t_s
    for k in range(6):
        row[TIME + 1 + k] = truth.state[k]
    row[MASS] = truth.mass_kg
    row[THRUST] = truth.thrust_n
    row[DARK] = truth.dark
    row[ERROR] = command.error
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
