"""`Guidance`: the object that owns the memory and runs the step."""

from guidance import operations
from guidance.compiler import Kernel
from guidance.memory import Memory
from guidance.modes import Mode, Status
from guidance.plan import Plan, check_plan
from guidance.records import Block, Floats, allocate
from guidance.step import step
from guidance.table import TARGETED, check_table
from guidance.vectors import X_AXIS

STEP = Kernel(step)
_WARM_UP_STEPS = 12


class Guidance:
    """Steers one transfer. All memory is taken, and all code compiled, when it is made.

    Write `nav`, call `step()`, then read the command. The arrays are fixed views: write into them, never rebind them.
    """

    __slots__ = ("_arguments", "_burns_s", "_direction", "_memory", "_nav", "_record", "_step")

    def __init__(self, table: Block) -> None:
        self._memory = allocate(Memory)
        self._record: Memory = self._memory[0]
        self._nav: Floats = self._record.nav
        self._direction: Floats = self._record.command.direction
        self._burns_s: Floats = self._record.command.burns_s.reshape(2, 2)
        self._direction[:] = X_AXIS
        self.load(table)
        self._arguments = (self._memory,)  # Made once: a tuple built for each call could need the heap.
        self._step = STEP.bind(*self._arguments)
        # Until CPython has specialised a method, its look-ups go through a shared cache that can free an old entry.
        for _ in range(_WARM_UP_STEPS):
            self.step()
        self._record.command.status = Status.OK

    def load(self, table: Block) -> None:
        """Use a copy of another table from the next step on, in the same mode. A bad one changes nothing.

        A plan does not outlast the target that it was made for.
        """
        check_table(table)
        record = self._record
        if any(table[f"target_{name}"] != self._memory["table"][f"target_{name}"] for name in TARGETED):
            record.steering.progress.unfit = int(self.has_plan)
        self._memory["table"] = table
        operations.note_new_table(record)

    def load_plan(self, plan: Block | None) -> None:
        """Fly a copy of a plan from the next step on, in the same mode; with None, the table's law."""
        if plan is not None:
            check_plan(plan)
        self._memory["steering"]["plan"] = allocate(Plan) if plan is None else plan
        operations.note_new_plan(self._record)

    @property
    def has_plan(self) -> bool:
        """False once a plan has been dropped because it no longer fits."""
        return bool(self._record.steering.plan.burn_count or self._record.steering.plan.node_count)

    def start(self) -> None:
        """Begin the transfer afresh, from any mode. Until then, a step commands no thrust."""
        operations.start(self._record)

    def hold(self) -> bool:
        """Stop thrusting until `resume`. False after arrival and in safe mode, where it does nothing."""
        return operations.hold(self._record)

    def resume(self) -> bool:
        """Carry on from standby or safe mode. False in the other modes, where it does nothing."""
        return operations.resume(self._record)

    def safe(self) -> None:
        """Enter safe mode."""
        operations.safe(self._record)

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
