"""All the memory that guidance has."""

from typing import Annotated

from guidance.eclipse.sun import SunTrack
from guidance.endgame.plan import Endgame
from guidance.laws.blend import Spans
from guidance.laws.effectivity import Effectivity
from guidance.limits.chatter import Chatter
from guidance.limits.engine import EngineState
from guidance.plan.record import Plan, Progress
from guidance.protection.monitors import Monitors
from guidance.protection.navigation import Estimate
from guidance.records import Floats
from guidance.table import Table
from guidance.target import Goal


class Command:
    direction: Annotated[Floats, 3]
    burns_s: Annotated[Floats, 4]
    engine: int
    mode: int
    status: int
    error: float


class Gauge:
    delta_v: float
    good_for_s: float


class Memory:
    nav: Annotated[Floats, 8]
    command: Command
    table: Table
    plan: Plan
    progress: Progress
    box: Goal
    """What arrival is judged by."""
    goal: Goal
    """What to steer for: the same, unless the node is left to drift."""
    waiting: int
    spans: Spans
    sun: SunTrack
    endgame: Endgame
    gauge: Gauge
    chatter: Chatter
    estimate: Estimate
    monitors: Monitors
    effectivity: Effectivity
    engine: EngineState
    has_pointed: int
    has_flown: int
