"""A copy of the board in closed loop with the truth model, a batch of compiled steps at a time."""

import math

import numpy as np

from ground.forecast.array_fit import set_supply_from
from ground.forecast.board_copy import BoardCopy
from ground.forecast.model import Model, rated_model
from ground.forecast.snapshot import Snapshot, state_of_sample
from ground.loop.actuation import write_row
from ground.loop.closed_loop import bind_cycle
from ground.loop.cycle import navigate
from ground.loop.disturbances import Draws, set_faults
from ground.loop.receiver import set_receiver, set_receiver_faults
from ground.loop.rows import MAX_ROWS_A_STEP, THRUST, TIME, sizes
from ground.loop.state import Log, Loop
from ground.scenario.schema import Faults
from ground.scenario.windows import Span
from ground.truth.elements import state_of
from ground.truth.model import TruthModel
from ground.truth.state import Fate, Truth
from guidance import Mode
from guidance.computer import memory_of
from guidance.fire.power import throttle_of
from guidance.images.tables import make_table
from guidance.memory import Memory
from guidance.modes import ON_TARGET, is_flying
from guidance.records import Floats, allocate
from guidance.table import Table
from hil.dictionary.telemetry import STATE

_BATCH = 4096
_SEEDS_FROM = 2**62
"""Far from any seed that a scenario is likely to have, whose noise a forecast must not know."""
_LEAST_FLOW_KG_S = 1e-30
"""The loop divides by the flow."""
_SAME_STEP = 1e-6
_SHORTEST_STEP_S, _USUAL_STEP_S = 10.0, 60.0
_FEW_STEPS = 100_000
"""So many take about half a second."""


class Flight:
    """The fixes have the noise that the board has been told of, drawn from `seed`. With None they are perfect.

    The flight ends at `until_s`, or when its mass is down to `least_kg`.
    """

    def __init__(
        self, snapshot: Snapshot, model: Model, until_s: float, seed: int | None, step_s: float, least_kg: float
    ) -> None:
        self.board = BoardCopy(snapshot, step_s)
        self.until_s = until_s
        self.was_there = self.board.has_arrived
        """Whether it began at its target."""
        self._block = memory_of(self.board.mission.guidance)
        self._memory: Memory = self._block[0]
        noise = _faults_of(self._memory.table, model, seed)
        self._draws = Draws(noise)
        row_size, command_size = sizes(False)
        rows = np.zeros((_BATCH + 3 * MAX_ROWS_A_STEP, row_size))
        self._log = Log(allocate(Loop), rows, np.zeros((_BATCH + 2, command_size)), self._draws.ring)
        self._loop: Loop = self._log.loop[0]
        self._loop.dry_mass_kg = least_kg
        self._set_up(snapshot, model, noise)
        self.surroundings = model.surroundings._replace(
            state=state_of_sample(snapshot.telemetry),
            mass_kg=snapshot.telemetry["mass_kg"],
            drag_area_m2=model.drag_scale * model.surroundings.drag_area_m2,
        )
        self._world = TruthModel(self.surroundings, until_s, snapshot.t_s)
        # A fix's latency and axes make no difference to the flight, and the truth has no past to be late from.
        on_time = model.navigation.model_copy(update={"latency_s": 0.0, "frame": "gcrf"})
        set_receiver(self._loop.receiver, on_time, step_s, self._world.world)
        self._cycle = bind_cycle(self._world.world, self._log, self._block)
        if snapshot.is_at_start:
            self.board.run_what_is_due(snapshot.t_s)
        self._take_first_step()

    def _set_up(self, snapshot: Snapshot, model: Model, noise: Faults) -> None:
        loop = self._loop
        table = self._memory.table
        loop.step_s = table.step_s
        loop.start_s = snapshot.t_s
        loop.end_s = self.until_s
        loop.keep_until_s = loop.pause_s = math.inf
        loop.needs_sun[:] = table.needs_sun
        loop.battery.full_j = 3600.0 * table.battery_wh
        held_wh = self._memory.engine.battery.held_wh if self.board.is_from_checkpoint else table.battery_wh
        loop.battery.held_j = 3600.0 * held_wh
        loop.battery.charge_w = table.charge_w
        loop.battery.draw_w[:] = table.draw_w
        for k, engine in enumerate(model.engines):
            loop.thrust_n[k] = engine.thrust_n
            loop.flow_kg_s[k] = max(engine.flow_kg_s, _LEAST_FLOW_KG_S)
        set_supply_from(loop.supply, snapshot, model.array)
        loop.supply.damage.strength = model.radiation_scale
        set_receiver_faults(loop.receiver.faults, noise)
        set_faults(loop.faults, noise)
        loop.faults.pointing[:] = model.pointing

    def _take_first_step(self) -> None:
        """A board in flight has taken the step of the snapshot's time already, so no command comes before it."""
        self._prepare(1)
        self._loop.awaits_start = self._loop.awaits_resume = 1
        navigate(self._world.world, self._log, self._memory)
        self._cycle(self._world.world, self._log, self._block, 1, not self.board.is_from_checkpoint)

    @property
    def truth(self) -> Truth:
        return self._world.now

    @property
    def steps(self) -> int:
        return int(self._loop.steps)

    @property
    def delta_v_m_s(self) -> float:
        """So far. It is zero for an engine whose exhaust speed is not known."""
        return float(self._loop.delta_v_m_s)

    @property
    def thrust_n(self) -> float:
        """What the engine in use gives when it runs, on the power that there is now."""
        memory, engine = self._memory, self.board.mission.guidance.engine
        return float(self._loop.thrust_n[engine] * throttle_of(memory.power, memory.table, engine).thrust)

    @property
    def is_over(self) -> bool:
        return bool(self.truth.fate != Fate.FLYING or self.truth.t_s >= self.until_s)

    def advance(self, until_s: float = math.inf) -> Floats:
        """Flies one batch, and gives its rows of the loop's log, with one more for where it ended.

        A batch ends at `until_s`, before a command or a phase is due, and after the step on which a transfer arrives.
        """
        loop = self._loop
        now_s = float(self.truth.t_s)
        self.board.run_what_is_due(now_s)
        stop_s = min(until_s, self.until_s, self.board.next_due_s, self.board.next_phase_s(now_s))
        count = min(max(math.ceil((stop_s - now_s) / loop.step_s - _SAME_STEP), 1), _BATCH)
        mode = self.board.mode
        loop.awaits_start = int(mode == Mode.KEEPING or not is_flying(mode))
        loop.awaits_resume = int(mode == Mode.SAFE)
        loop.standing.mode = mode if mode in ON_TARGET else 0
        self._prepare(count)
        if not self.is_over:
            self._cycle(self._world.world, self._log, self._block, count, True)
        if loop.over and not self.is_over:  # Guidance has taken its step, and the truth has yet to.
            loop.awaits_start = loop.awaits_resume = 1
            self._cycle(self._world.world, self._log, self._block, 1, False)
        write_row(self.truth, self._log, self._memory.command, False)
        rows: Floats = self._log.rows[: loop.rows].copy()
        loop.rows = loop.commands = 0
        return rows

    def _prepare(self, count: int) -> None:
        self._world.prepare(min(self.truth.t_s + (count + 1) * self._loop.step_s, self.until_s))
        self._draws.prepare(self._loop.steps)


def own_seed(faults: Faults) -> int:
    """The seed of a flight that has the same noise as the scenario's own run."""
    return faults.seed - _SEEDS_FROM


def warm_up() -> None:
    """Compiles what a flight needs, so that no request has to."""
    table = make_table(target_e=0.0)
    state = state_of(7000.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    at_rest = {"t_s": 0.0, "mass_kg": 1.0, "mode": "standby", "engine": 1, "has_plan": 0}
    snapshot = Snapshot(at_rest | dict(zip(STATE, state, strict=True)), table)
    Flight(snapshot, rated_model(table, None), _USUAL_STEP_S, None, _USUAL_STEP_S, 0.0)


def affordable_step_s(snapshot: Snapshot, span_s: float) -> float:
    """The board's own step, unless that is too short for so long a flight."""
    step_s = float(snapshot.table["step_s"][0])
    return step_s if step_s >= _SHORTEST_STEP_S or span_s <= _FEW_STEPS * step_s else _USUAL_STEP_S


def burns_in(rows: Floats) -> list[Span]:
    """The spans of thrust in some rows of the log."""
    return spans_of(rows, THRUST)


def spans_of(rows: Floats, column: int) -> list[Span]:
    """Those in which the column is not zero. A row stands until the next one's time."""
    edges = np.flatnonzero(np.diff(rows[:-1, column] > 0.0, prepend=False, append=False))
    return [(start_s, end_s) for start_s, end_s in rows[edges, TIME].reshape(-1, 2).tolist() if end_s > start_s]


def _faults_of(table: Table, model: Model, seed: int | None) -> Faults:
    told = {name: float(getattr(table, name)) for name in ("position_noise_km", "velocity_noise_m_s")}
    faults = model.faults or Faults().model_copy(update=told)
    if seed is None:
        return faults.model_copy(update=dict.fromkeys((*told, "time_noise_s", "navigation_dropout"), 0.0))
    return faults.model_copy(update={"seed": _SEEDS_FROM + seed})
