"""The modes, and the one table that says how they change."""

from enum import IntEnum

from guidance.compiler import flight


class Mode(IntEnum):
    """The operating mode: what the spacecraft is doing, whichever guidance mode steers."""

    STANDBY = 0
    THRUSTING = 1
    COASTING = 2
    ECLIPSE = 3
    ARRIVED = 4
    SAFE = 5
    KEEPING = 6


ON_TARGET = (Mode.ARRIVED, Mode.KEEPING)
AT_REST = (*ON_TARGET, Mode.SAFE)
"""The modes in which a run may end by itself."""


class Status(IntEnum):
    """What is wrong on this step. In safe mode, what brought it about."""

    OK = 0
    INVALID_NAVIGATION = 1
    NOT_ELLIPTIC = 2
    STALE_NAVIGATION = 3
    TIME_BACKWARDS = 4
    NAVIGATION_JUMP = 5
    PERIGEE_FLOOR = 6
    PROPELLANT_RESERVE = 7
    NO_PROGRESS = 8
    THRUST_MISMATCH = 9
    COMMANDED = 10
    STATE_LOST = 11
    PLAN_DROPPED = 12
    BURNS_SPENT = 13
    OUTSIDE_BOX = 14
    MEMORY_FAULT = 15
    NAVIGATION_DEGRADED = 16
    INVALID_COMMAND = 17
    MASS_MISMATCH = 18
    LOW_POWER = 19
    STALE_POWER = 20


class Trigger(IntEnum):
    """The first three come only from an operator."""

    START = 0
    RESUME = 1
    HOLD = 2
    FAULT = 3
    BURN = 4
    REST = 5
    SHADOW = 6
    IN_BOX = 7
    KEEP = 8


REFUSED = -1

_WAIT, _BURN, _REST, _DARK, _DONE, _SAFE, _KEEP = Mode
_NO = REFUSED
# fmt: off
_TRANSITIONS = (
    # START  RESUME HOLD   FAULT  BURN   REST   SHADOW IN_BOX KEEP
    (_REST, _REST, _WAIT, _SAFE, _NO,   _NO,   _NO,   _NO,   _NO),    # STANDBY
    (_REST, _NO,   _WAIT, _SAFE, _BURN, _REST, _DARK, _DONE, _KEEP),  # THRUSTING
    (_REST, _NO,   _WAIT, _SAFE, _BURN, _REST, _DARK, _DONE, _KEEP),  # COASTING
    (_REST, _NO,   _WAIT, _SAFE, _BURN, _REST, _DARK, _DONE, _KEEP),  # ECLIPSE
    (_REST, _NO,   _NO,   _SAFE, _NO,   _NO,   _NO,   _NO,   _KEEP),  # ARRIVED
    (_REST, _REST, _NO,   _SAFE, _NO,   _NO,   _NO,   _NO,   _NO),    # SAFE
    (_REST, _NO,   _WAIT, _SAFE, _KEEP, _KEEP, _KEEP, _DONE, _KEEP),  # KEEPING
)
# fmt: on


@flight
def next_mode(mode: int, trigger: Trigger) -> int:
    return _TRANSITIONS[mode][trigger.value]


@flight
def is_flying(mode: int) -> bool:
    """Whether guidance may thrust without further word from an operator."""
    return next_mode(mode, Trigger.BURN) != REFUSED


@flight
def phase_of(mode: int) -> int:
    """The mode, with the three of a transfer taken as one."""
    return Mode.COASTING if mode in (Mode.THRUSTING, Mode.ECLIPSE) else mode


@flight
def is_advisory(status: int) -> bool:
    """Whether it only warns of poor input, which guidance has allowed for."""
    return status == Status.NAVIGATION_DEGRADED or status == Status.MASS_MISMATCH
