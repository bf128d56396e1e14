"""What an operator can do between two steps. Each calls the resets of the stages that it concerns."""

from guidance.aim.aiming import reset_aiming
from guidance.command import trigger
from guidance.compiler import flight
from guidance.fire.engine import reset_engine
from guidance.limit.limiting import reset_limiting
from guidance.memory import Memory
from guidance.modes import Mode, Status, Trigger
from guidance.navigate.estimate import choose_method, note_repair, reset_estimate
from guidance.sky.tracks import reset_sky
from guidance.steer.progress import rewind
from guidance.steer.steering import reset_steering
from guidance.watch.arrival import reset_arrival
from guidance.watch.monitors import forget_progress, reset_monitors


@flight
def start(memory: Memory) -> bool:
    _operate(memory, Trigger.START, Status.OK)
    memory.command.engine = 0
    reset_estimate(memory.estimate)
    reset_arrival(memory.arrival)
    rewind(memory.steering.progress)
    reset_engine(memory.engine, memory.table)
    return True


@flight
def hold(memory: Memory) -> bool:
    return _operate(memory, Trigger.HOLD, Status.OK)


@flight
def resume(memory: Memory) -> bool:
    if memory.command.mode == Mode.SAFE:
        note_repair(memory.estimate)
    return _operate(memory, Trigger.RESUME, Status.OK)


@flight
def safe(memory: Memory) -> bool:
    """The cause of an earlier fault is kept."""
    return memory.command.mode == Mode.SAFE or _operate(memory, Trigger.FAULT, Status.COMMANDED)


@flight
def _operate(memory: Memory, cause: Trigger, status: Status) -> bool:
    if not trigger(memory.command, cause):
        return False
    memory.command.status = status
    for k in range(4):
        memory.command.burns_s[k] = 0.0
    reset_monitors(memory.monitors)
    reset_steering(memory.steering)
    reset_limiting(memory.limiting)
    return True


def note_new_table(memory: Memory) -> None:
    memory.command.engine = min(memory.command.engine, memory.table.engines - 1)
    reset_sky(memory.sky)
    choose_method(memory.estimate, memory.table)
    reset_aiming(memory.aiming, memory.table)
    forget_progress(memory.monitors)
    reset_steering(memory.steering)


@flight
def note_new_plan(memory: Memory) -> None:
    progress = memory.steering.progress
    rewind(progress)
    progress.place, progress.unfit = 0.0, 0
    forget_progress(memory.monitors)
