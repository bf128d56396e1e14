"""All the memory that guidance has. Each stage owns one record of it."""

from typing import Annotated

from guidance.aim.aiming import Aiming
from guidance.announce import Announced
from guidance.attitude.turning import AttitudeState
from guidance.clock import Clock
from guidance.command import Command, Nav
from guidance.events import EventQueue
from guidance.fire.engine import EngineState
from guidance.fire.power import PowerState
from guidance.limit.limiting import Limiting
from guidance.navigate.estimate import Estimate
from guidance.optimise.problem import Scratch
from guidance.records import Floats
from guidance.restart import Restart
from guidance.sky.tracks import Sky
from guidance.steer.look_ahead import NextBurn
from guidance.steer.selector import Selector
from guidance.steer.steering import Steering
from guidance.table import Table
from guidance.watch.arrival import Arrival
from guidance.watch.monitors import MonitorState

NAV_WORDS = len(Nav)


class Parity:
    """`integrity.py` says what each covers."""

    table: int
    state: int
    rows: int
    optimiser: int


class Memory:
    nav: Annotated[Floats, NAV_WORDS]
    parity: Parity
    table: Table
    has_table: int
    command: Command
    events: EventQueue
    announced: Announced

    # The vehicle's
    clock: Clock
    restart: Restart
    sky: Sky
    estimate: Estimate
    power: PowerState
    engine: EngineState
    attitude: AttitudeState

    # The transfer's and the modes'
    aiming: Aiming
    arrival: Arrival
    monitors: MonitorState
    selector: Selector
    next_burn: NextBurn
    limiting: Limiting
    steering: Steering
    scratch: Scratch
