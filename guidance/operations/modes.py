"""The operations that change the operating mode, and those that say how the vehicle stands."""

import math

from guidance.attitude.turning import put_attitude
from guidance.command import cancel_burns, trigger
from guidance.compiler import flight
from guidance.fire.power import drop_reading
from guidance.images.reasons import Reason
from guidance.images.rows import set_defaults
from guidance.integrity import MEMORY_WORDS
from guidance.lifetimes import forget_recent_past, refresh, reset_transfer
from guidance.memory import Memory
from guidance.modes import Mode, Status, Trigger
from guidance.navigate.estimate import note_repair, reset_estimate
from guidance.records import Floats
from guidance.setting import Stale
from guidance.table import FREE
from guidance.translator.primitives import clear_words
from guidance.vectors import X_AXIS, dot, load, norm, store
from guidance.watch.monitors import reset_monitors

_UNIT, _FASTEST_RAD_S = 1e-3, 20.0


@flight
def init(memory: Memory) -> Reason:
    """Call this first. Guidance is then in standby, with no table."""
    clear_words(memory, MEMORY_WORDS)
    set_defaults(memory.table)
    store(memory.command.direction, 0, X_AXIS)
    drop_reading(memory.power)
    refresh(memory, Stale.COURSE)
    return Reason.OK


@flight
def start(memory: Memory) -> Reason:
    """Begin the transfer afresh, from any mode. The battery and the engine's timers carry on."""
    if not memory.has_table:
        return Reason.NO_TABLE
    if memory.command.mode == Mode.SAFE:
        note_repair(memory.estimate)
    reset_estimate(memory.estimate)
    reset_transfer(memory)
    return _change_mode(memory, Trigger.START, Status.OK)


@flight
def hold(memory: Memory) -> Reason:
    """Stop thrusting until a resume. It does not apply after arrival or in safe mode."""
    return _change_mode(memory, Trigger.HOLD, Status.OK)


@flight
def resume(memory: Memory) -> Reason:
    """Carry on from standby or safe mode."""
    if not memory.has_table:
        return Reason.NO_TABLE
    if memory.command.mode == Mode.SAFE:
        note_repair(memory.estimate)
        reset_monitors(memory.monitors)
    return _change_mode(memory, Trigger.RESUME, Status.OK)


@flight
def safe(memory: Memory) -> Reason:
    """Enter safe mode. The cause of an earlier fault is kept."""
    return Reason.OK if memory.command.mode == Mode.SAFE else _change_mode(memory, Trigger.FAULT, Status.COMMANDED)


@flight
def note_restart(memory: Memory, due_s: float) -> Reason:
    """Call this after a restore, if steps may have been flown or missed since the checkpoint was saved.

    The table, the plan and the mode stand. The estimate is forgotten, the battery is taken to be empty, and the engine
    to have just stopped with its duty cycle spent. There is no thrust until the first state has been borne out: by
    having the time `due_s`, if the caller knows that from another source, or else by a second state. -1: not known.
    """
    forget_recent_past(memory)
    if due_s != FREE and math.isfinite(due_s):
        memory.restart.due_s = due_s
    return Reason.OK


@flight
def set_attitude(memory: Memory, quaternion: Floats, rate_rad_s: Floats) -> Reason:
    """Carry on as if the last step had commanded this: the spacecraft's own at first, or the last before a restart."""
    if not memory.table.attitude:
        return Reason.NO_ATTITUDE
    q = (quaternion[0], quaternion[1], quaternion[2], quaternion[3])
    rate = load(rate_rad_s, 0)
    part = load(quaternion, 0)
    if not (abs(dot(part, part) + q[3] * q[3] - 1.0) < _UNIT and norm(rate) < _FASTEST_RAD_S):
        return Reason.BAD_ATTITUDE
    put_attitude(memory.command, q, rate)
    memory.attitude.known = memory.limiting.has_pointed = 1
    return Reason.OK


@flight
def _change_mode(memory: Memory, cause: Trigger, status: Status) -> Reason:
    if not trigger(memory.command, cause):
        return Reason.WRONG_MODE
    memory.command.status = status
    cancel_burns(memory.command)
    return Reason.OK
