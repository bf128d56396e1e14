"""All the memory that guidance has."""

from enum import IntEnum
from typing import Annotated

from guidance.chatter import Chatter
from guidance.eclipse.sun import SunTrack
from guidance.endgame.plan import Plan
from guidance.laws.blend import Spans
from guidance.records import Floats
from guidance.table import Table
from guidance.target import Goal


class Mode(IntEnum):
    STANDBY = 0
    THRUSTING = 1
    COASTING = 2
    ECLIPSE = 3
    ARRIVED = 4


class Status(IntEnum):
    """Why a step could not steer."""

    OK = 0
    INVALID_NAVIGATION = 1
    NOT_ELLIPTIC = 2


class Command:
    direction: Annotated[Floats, 3]
    burns_s: Annotated[Floats, 4]
    engine: int
    mode: int
    status: int
    error: float


class Memory:
    nav: Annotated[Floats, 8]
    command: Command
    table: Table
    goal: Goal
    spans: Spans
    sun: SunTrack
    plan: Plan
    chatter: Chatter
