"""All the memory that guidance has."""

from typing import Annotated

from guidance.fire.engine import EngineState
from guidance.laws.blend import Spans
from guidance.limit.chatter import Chatter
from guidance.navigate.estimate import Estimate
from guidance.plan import Plan, Progress
from guidance.records import Floats
from guidance.sky.sun import SunTrack
from guidance.steer.effectivity import Effectivity
from guidance.steer.endgame.plan import Endgame
from guidance.table import Table
from guidance.target import Goal
from guidance.watch.monitors import Monitors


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
