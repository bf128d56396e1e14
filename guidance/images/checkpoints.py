"""Makes a checkpoint from what is known of a board from outside it, such as its telemetry."""

import struct

from guidance.fire.engine import reset_engine
from guidance.images.plans import encode_plan
from guidance.images.seal import PLAIN, sealed
from guidance.images.tables import encode_table
from guidance.integrity import renew_state_parity
from guidance.memory import Memory
from guidance.modes import Mode, Status
from guidance.operations.checkpoint import CHECKPOINT_MARK, Heading, checkpoint_version
from guidance.records import Block

_VERSION_BYTES = 2


def make_checkpoint(
    table: Block | None,
    plan: Block | None,
    mode: Mode,
    *,
    status: Status = Status.OK,
    engine: int = 0,
    has_arrived: bool = False,
    t_s: float = 0.0,
) -> bytes:
    """It has no working memory, so guidance takes it up as it would after a restart. The engine counts from zero."""
    settings = b"" if table is None else encode_table(table)[_VERSION_BYTES:]
    image = encode_plan(plan)
    version, rows = int.from_bytes(image[:_VERSION_BYTES]), image[_VERSION_BYTES:]
    header = {
        Heading.VERSION: checkpoint_version(version),
        Heading.TABLE_BYTES: len(settings),
        Heading.PLAN_BYTES: len(rows),
        Heading.HAS_TABLE: table is not None,
        Heading.MODE: mode,
        Heading.STATUS: status,
        Heading.ENGINE: engine,
        Heading.HAS_ARRIVED: has_arrived,
        Heading.HAS_TIME: table is not None,
        Heading.T_S: t_s,
    }
    numbers = (header.get(heading, 0) for heading in Heading)
    return sealed(struct.pack(f">HH{len(Heading)}d", PLAIN, CHECKPOINT_MARK, *numbers) + settings + rows)


def undo_restart(memory: Memory, power_w: float | None) -> None:
    """For a copy that has taken one up, of a board that has not restarted. `power_w` is its last sunlit reading.

    The copy then waits for no second state, and its engine and battery are not spent.
    """
    reset_engine(memory.engine, memory.table)
    memory.restart.is_pending = 0
    if power_w is not None:  # In shadow, the next reading would not tell it.
        memory.power.sunlit_w = memory.power.running_w = power_w
    renew_state_parity(memory)
