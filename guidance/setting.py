"""How a setting of the parameter table is declared. `guidance/table.py` has the declarations.

The scenario's schema, the board's commands, the C header and the manual's page of settings all derive from them.
"""

from enum import Enum, IntEnum
from typing import Any, NamedTuple


class Group(Enum):
    TARGET = "Target"
    VEHICLE = "Vehicle"
    ENVIRONMENT = "Environment"
    TUNING = "Tuning"
    FAULT_PROTECTION = "Fault protection"
    TELEMETRY = "Telemetry"


class Stale(IntEnum):
    """What has to be worked out again when a setting changes. Each is a bit."""

    NOTHING = 0
    LAW = 1
    """What is kept of the law's results, and the measures of progress."""
    PRICES = 2
    """Those, and the choice of a phasing plan."""
    TOLERANCES = 4
    """The arrival box, and terminal guidance's plan for it."""
    COURSE = 8
    """The target as the stages see it, and the memory of every guidance mode."""


_STALE_BY_GROUP = {Group.TARGET: Stale.COURSE, Group.ENVIRONMENT: Stale.COURSE, Group.TUNING: Stale.LAW}
"""The step reads the other groups' settings afresh each time."""

SET_GAIN, SET_LIMIT = "set_gain", "set_limit"
"""The commands that change one setting, by its name."""


class Key(NamedTuple):
    """The key of a scenario file that gives a setting as it stands."""

    section: str
    name: str = ""
    """If it is not the setting's own."""
    low: float | None = None
    above: float | None = None
    high: float | None = None
    """These three narrow the range. A file leaves a key out where the table has a number that means none."""
    shows_default: bool = False
    """The ground reads it too, so a scenario holds the default. Any other is None until it is given."""


class Setting(NamedTuple):
    number: int
    """Names the setting on the link. A number is never reused."""
    default: float
    low: float
    high: float
    group: Group
    key: Key | None = None
    """None where the ground works the value out from other keys."""
    command: str | None = None
    """`SET_GAIN` or `SET_LIMIT`, if one of them may change it."""
    laws: tuple[str, ...] = ()
    """The only built-in laws that read it. Under another, its key is ignored."""
    guards: str = ""
    """What an operator is warned of losing, if an upload would put it back to its default."""
    stales: Stale | None = None
    """What a change to it makes stale, if that is not what its group's do."""


def declare(number: int, default: float, low: float, high: float, group: Group, **more: Any) -> Any:
    """For the right-hand side of a field of `Table`, whose own type is a number or an array."""
    return Setting(number, default, low, high, group, **more)


def stale_by(setting: Setting) -> Stale:
    return _STALE_BY_GROUP.get(setting.group, Stale.NOTHING) if setting.stales is None else setting.stales
