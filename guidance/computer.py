"""`Guidance`: the object that owns the memory and runs the step."""

from guidance.compiler import Kernel
from guidance.laws.blend import set_spans
from guidance.memory import Memory, Mode, Status
from guidance.records import Block, Floats, allocate
from guidance.step import step
from guidance.table import check_table
from guidance.target import set_goal
from guidance.vectors import X_AXIS

_STEP = Kernel(step)


class Guidance:
    """Steers one transfer. All memory is taken, and all code compiled, when it is made.

    Write `nav`, call `step()`, then read the command. The arrays are fixed views: write into them, never rebind them.
    """

    __slots__ = ("_arguments", "_burns_s", "_direction", "_memory", "_nav", "_record", "_step")

    def __init__(self, table: Block) -> None:
        check_table(table)
        self._memory = allocate(Memory)
        self._memory["table"] = table
        self._record: Memory = self._memory[0]
        self._nav: Floats = self._record.nav
        self._direction: Floats = self._record.command.direction
        self._burns_s: Floats = self._record.command.burns_s.reshape(2, 2)
        self._direction[:] = X_AXIS
        set_goal(self._record.goal, self._record.table)
        set_spans(self._record.spans, self._record.table, self._record.goal)
        self._arguments = (self._memory,)  # Made once: a tuple built for each call could need the heap.
        self._step = _STEP.bind(*self._arguments)

    def start(self) -> None:
        """Begin the transfer, or begin it again. Until then, a step commands no thrust."""
        command = self._record.command
        command.mode, command.status, command.engine, command.error = Mode.COASTING, Status.OK, 0, 0.0
        self._direction[:] = X_AXIS
        self._burns_s[:] = 0.0
        self._record.plan.active = 0
        self._record.chatter.rest, self._record.chatter.watch_steps = 0.0, 0

    def step(self) -> None:
        """Compute the command for the step that begins at `nav`. Takes no memory and raises nothing."""
        self._step(*self._arguments)

    @property
    def nav(self) -> Floats:
        """The input: seconds from the epoch, GCRF position (km), velocity (km/s) and mass (kg)."""
        return self._nav

    @property
    def direction(self) -> Floats:
        """The thrust direction: always a unit vector, fixed in GCRF for the step."""
        return self._direction

    @property
    def burns_s(self) -> Floats:
        """Two rows of (start, end), in seconds from the start of the step. An unused row is (0, 0)."""
        return self._burns_s

    @property
    def on_time_s(self) -> float:
        """The total length of the burns."""
        return float(self._burns_s[:, 1].sum() - self._burns_s[:, 0].sum())

    @property
    def engine(self) -> int:
        """Which of the table's engines to fire, counted from zero."""
        return int(self._record.command.engine)

    @property
    def mode(self) -> Mode:
        return Mode(self._record.command.mode)

    @property
    def status(self) -> Status:
        return Status(self._record.command.status)

    @property
    def error(self) -> float:
        """The law's own measure of what is left to do."""
        return float(self._record.command.error)


def memory_of(guidance: Guidance) -> Block:
    """The memory itself, for the loops in this project that call `step` from compiled code or copy whole commands."""
    return guidance._memory
