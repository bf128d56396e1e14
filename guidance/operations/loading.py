"""The operations that put a whole table or plan in place. Each is checked first, in a spare copy or in its image."""

from guidance.command import trigger
from guidance.compiler import flight
from guidance.events import EventKind
from guidance.images.reasons import Reason
from guidance.images.rows import stale_between
from guidance.images.seal import Image
from guidance.images.take_plan import is_same_plan, open_plan, take_plan
from guidance.images.take_table import Spare, motion_of, read_table, target_of, track_of
from guidance.lifetimes import refresh
from guidance.memory import Memory
from guidance.modes import Mode, Trigger
from guidance.navigate.estimate import note_repair
from guidance.operations.bracket import report
from guidance.optimise.state import forget_solution
from guidance.own_law import loaded_crc32
from guidance.steer.progress import reset_progress
from guidance.table import Law, Table
from guidance.watch.monitors import forget_progress


@flight
def load_table(memory: Memory, image: Image, spare: Spare) -> Reason:
    """Fly by another table from the next step, in the same mode. A plan does not outlast its target."""
    reason = read_table(spare, image)
    return activate_table(memory, spare.table) if reason == Reason.OK else reason


@flight
def activate_table(memory: Memory, table: Table) -> Reason:
    """One that has been checked."""
    plan = memory.steering.plan
    if lacks_law(table, loaded_crc32()):
        return Reason.OWN_LAW_MISSING
    if memory.has_table and not has_same_target(table, memory.table):
        memory.steering.progress.unfit = 1 if plan.burn_count or plan.node_count else 0
        memory.arrival.has_arrived = 0
        if memory.command.mode == Mode.KEEPING:  # Its box has moved, so there is a transfer to fly.
            trigger(memory.command, Trigger.START)
    engine = memory.estimate.last.engine
    if memory.clock.known and table.thrust_n[engine] != memory.table.thrust_n[engine]:
        note_repair(memory.estimate)  # Its estimate is a share of the old rating.
    stale = stale_between(table, memory.table)
    memory.table = table
    refresh(memory, stale)
    if memory.has_table:
        report(memory, EventKind.TABLE_CHANGED, 0)
    memory.has_table = 1
    return Reason.OK


@flight
def lacks_law(table: Table, own_law_crc32: int) -> bool:
    """Whether the table is for a law of the user's that is not the one here."""
    return table.law == Law.OWN and (not own_law_crc32 or 0 < table.own_law_crc32 != own_law_crc32)


@flight
def has_same_target(table: Table, other: Table) -> bool:
    target = target_of(table)
    other_target = target_of(other)
    motion = motion_of(table)
    other_motion = motion_of(other)
    return target == other_target and motion == other_motion and track_of(table) == track_of(other)


@flight
def load_plan(memory: Memory, image: Image) -> Reason:
    """Fly a plan from the next step, in the same mode. An image with no rows means the table's law."""
    plan = memory.steering.plan
    progress = memory.steering.progress
    reason, at, version = open_plan(image)
    if reason != Reason.OK:
        return reason
    if progress.unfit or not is_same_plan(plan, image, at, version):
        take_plan(plan, image, at, version)
        reset_progress(progress)
        forget_solution(memory.steering.optimising)
        forget_progress(memory.monitors)
    report(memory, EventKind.PLAN_LOADED, len(image))
    return Reason.OK
