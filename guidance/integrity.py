"""Parity over the memory, against upsets. It is checked before each step and each operation, and renewed after.

The table, the plan's rows, the optimiser's work area and the state each have a parity word. A step renews the state's,
and the work area's if it has solved, so an upset in the table or the plan is caught even if it comes during a step.
Rows and a work area that are not in use cost nothing. `nav` is an input, and the scratch and the normal equations hold
nothing from one step to the next, so they are left out.
"""

from guidance.command_check import command_nothing
from guidance.compiler import flight
from guidance.fire.power import PowerState
from guidance.memory import Memory
from guidance.modes import Status
from guidance.optimise.problem import Scratch
from guidance.optimise.state import Optimiser, is_in_use
from guidance.plan import BURN_SIZE, NODE_SIZE, OnboardPlan
from guidance.records import field_of, layout
from guidance.steer.normal_equations import NormalEquations
from guidance.steer.steering import Steering
from guidance.table import Table
from guidance.translator.primitives import PARITY_LANES, parity_of

_PLAN_AT = field_of(Memory, "steering")[1] + field_of(Steering, "plan")[1]
_BURNS_AT = _PLAN_AT + field_of(OnboardPlan, "burns")[1]
_NODES_AT = _PLAN_AT + field_of(OnboardPlan, "nodes")[1]
_TABLE_AT = field_of(Memory, "table")[1]
_TABLE_WORDS = layout(Table).itemsize // 8

STATE_AT = _TABLE_AT + 8 * _TABLE_WORDS
STATE_WORDS = (_BURNS_AT - STATE_AT) // 8
"""The state is all that lies between the table and the plan's rows. It includes the plan's counts."""

OPTIMISER_AT = field_of(Memory, "steering")[1] + field_of(Steering, "optimiser")[1]
OPTIMISER_WORDS = layout(Optimiser).itemsize // 8

MEMORY_WORDS = layout(Memory).itemsize // 8

_SEED = 0x10E4E1A5
"""So that memory which is all zero, because it was never set up, is not taken for sound."""

assert _PLAN_AT + layout(OnboardPlan).itemsize == OPTIMISER_AT, "nothing may lie between these two"
_UNCHECKED_BYTES = layout(NormalEquations).itemsize + layout(Scratch).itemsize
assert OPTIMISER_AT + 8 * OPTIMISER_WORDS + _UNCHECKED_BYTES == 8 * MEMORY_WORDS, "they must come last"

_GIVEN_APART = field_of(PowerState, "given_again_w")[1] - field_of(PowerState, "given_w")[1]
assert _GIVEN_APART % (8 * PARITY_LANES) == 0, "the two copies of a reading of the power must cancel in the parity"


@flight
def is_sound(memory: Memory) -> bool:
    """The state is checked first, since it says how many rows the plan has."""
    parity = memory.parity
    if _of_state(memory) != parity.state or parity_of(memory, _TABLE_AT, _TABLE_WORDS) != parity.table:
        return False
    if is_in_use(memory.steering.optimising) and _of_optimiser(memory) != parity.optimiser:
        return False
    plan = memory.steering.plan
    return plan.burn_count + plan.node_count == 0 or _of_rows(memory) == parity.rows


@flight
def renew_parity(memory: Memory) -> None:
    memory.parity.table = parity_of(memory, _TABLE_AT, _TABLE_WORDS)
    memory.parity.rows = _of_rows(memory)
    renew_optimiser_parity(memory)
    renew_state_parity(memory)


@flight
def renew_optimiser_parity(memory: Memory) -> None:
    memory.parity.optimiser = _of_optimiser(memory) if is_in_use(memory.steering.optimising) else 0


@flight
def renew_state_parity(memory: Memory) -> None:
    memory.parity.state = _of_state(memory)


@flight
def give_up(memory: Memory) -> None:
    """Nothing in the memory can be trusted. Every bit of its parity is made wrong, so no later upset can hide that."""
    command_nothing(memory.command, Status.MEMORY_FAULT)
    memory.parity.state = ~_of_state(memory)


@flight
def _of_state(memory: Memory) -> int:
    return parity_of(memory, STATE_AT, STATE_WORDS) ^ _SEED


@flight
def _of_optimiser(memory: Memory) -> int:
    return parity_of(memory, OPTIMISER_AT, OPTIMISER_WORDS)


@flight
def _of_rows(memory: Memory) -> int:
    """Only those that are in use."""
    plan = memory.steering.plan
    of_burns = parity_of(memory, _BURNS_AT, BURN_SIZE * plan.burn_count)
    return of_burns ^ parity_of(memory, _NODES_AT, NODE_SIZE * plan.node_count)
