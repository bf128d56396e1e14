"""The memory of the compiled loop: the spacecraft as it is built, when to stop, and the run's totals."""

from typing import Annotated, NamedTuple

from ground.loop.disturbances import CraftFaults
from ground.loop.pointing import Pointing
from ground.loop.receiver import Receiver
from ground.loop.supply import Supply
from ground.loop.wear import Wear
from ground.truth.battery import BatteryState
from guidance.records import Block, Floats
from guidance.table import MAX_ENGINES


class StationKeepingTotals:
    """Totals over the steps of station-keeping."""

    seconds: float
    delta_v_m_s: float


class Standing:
    """Whether the board is at its target. A batch ends with each step on which that changes."""

    mode: int
    """Arrived or station-keeping; otherwise zero. -1 makes the next step count as a change."""
    is_new: int
    t_s: float
    state: Annotated[Floats, 6]
    """The truth, at the start of the step of the change."""


class Loop:
    step_s: float
    start_s: float
    """The time of the first step. It is the epoch, but for a forecast."""
    end_s: float
    dry_mass_kg: float
    thrust_n: Annotated[Floats, MAX_ENGINES]
    flow_kg_s: Annotated[Floats, MAX_ENGINES]
    needs_sun: Annotated[Floats, MAX_ENGINES]
    supply: Supply
    battery: BatteryState
    faults: CraftFaults
    receiver: Receiver
    awaits_start: int
    """The scenario has yet to send a command that would carry the run past arrival."""
    awaits_resume: int
    """The scenario has yet to send a command that would take the board out of safe mode."""
    keep_until_s: float
    """From this time, a step of station-keeping ends the run."""
    pause_s: float
    """A batch ends at this time."""

    over: int
    goes_on: int
    """The run is not over, and the log has room for another step."""
    safe_until_s: float
    steps: int
    delta_v_m_s: float
    burn_s: float
    eclipse_s: float
    shadow_commands: int
    degraded_steps: int
    mass_mismatch_steps: int
    low_power_steps: int
    plan_dropped_s: float
    """The end of the step on which that happened; otherwise zero."""
    kept: StationKeepingTotals
    standing: Standing
    wear: Wear
    pointing: Pointing
    rows: int
    commands: int


class Log(NamedTuple):
    """The recorder empties `rows` and `commands` after each batch of steps."""

    loop: Block
    rows: Floats
    commands: Floats
    draws: Floats
