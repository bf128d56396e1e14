"""A checkpoint: all of guidance's memory as a sealed image, for any byte order and any later release.

    the seal, a u16 1, and a u16 that marks a checkpoint
    the header          an f64 for each `Heading`
    the table           as in its own image, after the version
    the plan            the same
    the working memory  `nav`, the state, and the optimiser's work area if that is in use, as 8-byte words

Only the source that wrote the working memory can read it. Any other takes up the header, the table and the plan, as it
would after a restart.
"""

from enum import IntEnum

from guidance.compiler import flight
from guidance.compiler.cache import source_digest
from guidance.images.reasons import Reason
from guidance.images.rows import ROW_COUNT
from guidance.images.seal import MAX_BYTES, PLAIN, SEAL_BYTES, SEALED, Image, u16_at, unseal
from guidance.images.take_plan import (
    OSCULATING,
    PLAN_HEADER_BYTES,
    WITH_YAWS,
    burn_width,
    check_plan,
    take_plan,
    version_of,
)
from guidance.images.take_table import ENTRY_BYTES, Spare, check_table, read_settings
from guidance.images.writing import write_number, write_plan, write_table, write_u16, write_u32
from guidance.integrity import OPTIMISER_AT, OPTIMISER_WORDS, STATE_AT, STATE_WORDS
from guidance.lifetimes import forget_recent_past
from guidance.memory import NAV_WORDS, Memory
from guidance.modes import Mode, Status, phase_of
from guidance.operations.loading import activate_table, lacks_law
from guidance.operations.modes import init
from guidance.optimise.state import is_in_use
from guidance.own_law import loaded_crc32
from guidance.plan import BURN_SIZE, MAX_BURNS, MAX_NODES, NODE_SIZE
from guidance.records import layout
from guidance.table import Table
from guidance.translator.primitives import crc32_of, double_at, read_words, write_words

CHECKPOINT_MARK = 0x4948
_PLAN_VERSIONS = (PLAIN, WITH_YAWS, OSCULATING)
"""That of the plan's image in a checkpoint of version 1, 2 and 3. They differ in nothing else."""


class Heading(IntEnum):
    VERSION = 0
    SOURCE = 1
    """The first 32 bits of its digest."""
    TABLE_BYTES = 2
    PLAN_BYTES = 3
    HAS_TABLE = 4
    PLAN_IS_UNFIT = 5
    MODE = 6
    STATUS = 7
    ENGINE = 8
    HAS_ARRIVED = 9
    HAS_TIME = 10
    T_S = 11


_SOURCE = int(source_digest()[:8], 16)
_HEADER_AT = SEAL_BYTES + 4
_TABLE_AT = _HEADER_AT + 8 * len(Heading)
_TABLE_BYTES = ENTRY_BYTES * ROW_COUNT + layout(Table).itemsize
_WORKING_BYTES = 8 * (NAV_WORDS + STATE_WORDS)
_BYTES_WITH_NO_PLAN = _TABLE_AT + _TABLE_BYTES + PLAN_HEADER_BYTES + _WORKING_BYTES
_TOO_LARGE = 2**32
_LAST_MODE = int(max(Mode))
_LAST_STATUS = int(max(Status))

CHECKPOINT_SIZE = _BYTES_WITH_NO_PLAN + 8 * (BURN_SIZE * MAX_BURNS + max(NODE_SIZE * MAX_NODES, OPTIMISER_WORDS))
"""The most that one can take. The optimiser is not in use beside an uploaded schedule."""

assert CHECKPOINT_SIZE <= MAX_BYTES


@flight
def save(memory: Memory, buffer: Image, size: int) -> int:
    """Write a checkpoint, and give its length. That is 0 if the buffer is too small, or after a memory fault."""
    plan = memory.steering.plan
    plan_version = version_of(plan)
    rows_bytes = 8 * (burn_width(plan_version) * plan.burn_count + NODE_SIZE * plan.node_count)
    optimiser_words = _optimiser_words(memory)
    length = _BYTES_WITH_NO_PLAN + rows_bytes + 8 * optimiser_words
    if size < length:
        return 0
    header = (
        float(checkpoint_version(plan_version)),
        float(_SOURCE),
        float(_TABLE_BYTES),
        float(PLAN_HEADER_BYTES + rows_bytes),
        float(memory.has_table),
        float(memory.steering.progress.unfit),
        float(memory.command.mode),
        float(memory.command.status),
        float(memory.command.engine),
        float(memory.arrival.has_arrived),
        float(memory.clock.known),
        memory.clock.t_s,
    )
    at = write_u16(buffer, SEAL_BYTES, PLAIN)
    at = write_u16(buffer, at, CHECKPOINT_MARK)
    for value in header:
        at = write_number(buffer, at, value)
    at = write_table(buffer, at, memory.table)
    at = write_plan(buffer, at, plan)
    write_words(buffer, at, memory, 0, NAV_WORDS)
    write_words(buffer, at + 8 * NAV_WORDS, memory, STATE_AT, STATE_WORDS)
    write_words(buffer, at + _WORKING_BYTES, memory, OPTIMISER_AT, optimiser_words)

    crc32 = crc32_of(buffer, SEAL_BYTES, length)
    at = write_u16(buffer, 0, SEALED)
    at = write_u32(buffer, at, length - SEAL_BYTES)
    write_u32(buffer, at, crc32)
    return length


@flight
def restore(memory: Memory, image: Image, spare: Spare) -> Reason:
    """Take up a checkpoint, whatever the memory held. The steps that follow are those that followed the save."""
    reason = _check(image, spare)
    if reason != Reason.OK:
        return reason
    plan_at = _TABLE_AT + _heading(image, Heading.TABLE_BYTES)
    working_at = plan_at + _heading(image, Heading.PLAN_BYTES)
    init(memory)
    activate_table(memory, spare.table)
    take_plan(memory.steering.plan, image, plan_at, _plan_version_in(image))
    beyond = len(image) - working_at - _WORKING_BYTES
    if _heading(image, Heading.SOURCE) == _SOURCE and beyond in (0, 8 * OPTIMISER_WORDS):
        read_words(memory, 0, NAV_WORDS, image, working_at)
        read_words(memory, STATE_AT, STATE_WORDS, image, working_at + 8 * NAV_WORDS)
        read_words(memory, OPTIMISER_AT, beyond // 8, image, working_at + _WORKING_BYTES)
    else:
        _take_header(memory, image)
        forget_recent_past(memory)
    return Reason.OK


@flight
def _optimiser_words(memory: Memory) -> int:
    return OPTIMISER_WORDS if is_in_use(memory.steering.optimising) else 0


@flight
def _heading(image: Image, heading: Heading) -> int:
    """What is no count comes out as too large for any."""
    value = double_at(image, _HEADER_AT + 8 * heading)
    return max(int(value), 0) if 0.0 <= value < _TOO_LARGE else _TOO_LARGE


@flight
def checkpoint_version(plan_version: int) -> int:
    for index, version in enumerate(_PLAN_VERSIONS):
        if version == plan_version:
            return index + 1
    return 0


@flight
def _plan_version_in(image: Image) -> int:
    return _PLAN_VERSIONS[max(_heading(image, Heading.VERSION) - 1, 0)]


@flight
def _check(image: Image, spare: Spare) -> Reason:
    """It leaves the table in the spare copy."""
    reason, at = unseal(image)
    if reason != Reason.OK:
        return reason
    if at != SEAL_BYTES + 2 or len(image) < _TABLE_AT or u16_at(image, at) != CHECKPOINT_MARK:
        return Reason.NOT_A_CHECKPOINT
    if not 1 <= _heading(image, Heading.VERSION) <= len(_PLAN_VERSIONS):
        return Reason.UNKNOWN_VERSION
    table_bytes = _heading(image, Heading.TABLE_BYTES)
    plan_bytes = _heading(image, Heading.PLAN_BYTES)
    if _TABLE_AT + table_bytes + plan_bytes > len(image):
        return Reason.CUT_SHORT

    plan_at = _TABLE_AT + table_bytes
    reason = read_settings(spare, image, _TABLE_AT, plan_at)
    if reason == Reason.OK and _heading(image, Heading.HAS_TABLE):
        reason = check_table(spare)
    if reason != Reason.OK:
        return reason
    if lacks_law(spare.table, loaded_crc32()):
        return Reason.OWN_LAW_MISSING
    if not _is_header_sound(image, spare.table):
        return Reason.NOT_A_CHECKPOINT
    return check_plan(image, plan_at, plan_at + plan_bytes, _plan_version_in(image))


@flight
def _is_header_sound(image: Image, table: Table) -> bool:
    has_mode = _heading(image, Heading.MODE) <= _LAST_MODE
    has_status = _heading(image, Heading.STATUS) <= _LAST_STATUS
    has_time = abs(double_at(image, _HEADER_AT + 8 * Heading.T_S)) < 1e10
    return has_mode and has_status and has_time and _heading(image, Heading.ENGINE) < table.engines


@flight
def _take_header(memory: Memory, image: Image) -> None:
    command = memory.command
    command.mode = phase_of(_heading(image, Heading.MODE))
    command.status = _heading(image, Heading.STATUS) if command.mode == Mode.SAFE else Status.OK
    command.engine = _heading(image, Heading.ENGINE)
    memory.has_table = _heading(image, Heading.HAS_TABLE)
    memory.steering.progress.unfit = _heading(image, Heading.PLAN_IS_UNFIT)
    memory.arrival.has_arrived = _heading(image, Heading.HAS_ARRIVED)
    memory.clock.known = _heading(image, Heading.HAS_TIME)
    memory.clock.t_s = double_at(image, _HEADER_AT + 8 * Heading.T_S)
    memory.announced.phase = command.mode
    memory.announced.engine = command.engine
