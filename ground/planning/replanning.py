"""Plans again from the spacecraft's present state, and uploads the result while it flies on."""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from dataclasses import replace

import numpy as np

from ground.errors import InputError, PlanningError
from ground.forecast.array_fit import array_state
from ground.loop.remote import RemoteBoard
from ground.planning.job import Job, Start
from ground.planning.optimal.planner import plan_optimal
from ground.ranges import STAGES
from ground.scenario.orbits import Target
from ground.scenario.plan import Plan
from ground.scenario.resolved import Scenario
from ground.scenario.schema import Faults
from ground.scenario.weather import as_foreseen
from ground.truth.constants import DAY_S
from ground.workers import LocalWorkers
from guidance.images.plans import encode_plan
from guidance.records import Block
from guidance.table import Law
from hil.harness.commander import Receipt


class Replanner:
    """Called before every step.

    In lockstep, simulated time stands still while it works, so a run repeats exactly. Where time goes on, the planning
    is done in another process, and the upload takes one command a step.
    """

    def __init__(self, scenario: Scenario, days: Iterable[float] = (), time_goes_on: bool = False) -> None:
        self._scenario, self._time_goes_on = scenario, time_goes_on
        self._due_s = deque(sorted(day * DAY_S for day in days))
        self._pool: LocalWorkers | None = None
        self._making: Future[Plan | str] | None = None
        self._sending: tuple[Plan, Iterator[Receipt]] | None = None
        self.words = ""
        """How the last one stands."""

    @property
    def busy(self) -> bool:
        return self._making is not None or self._sending is not None

    def close(self) -> None:
        if self._pool is not None:
            self._pool.close()
        self._pool = self._making = None

    def __call__(self, board: RemoteBoard, nav: tuple[float, ...]) -> None:
        if self._due_s and self._due_s[0] <= nav[0] and not self.busy and all(map(math.isfinite, nav)):
            self._begin(board, Start(nav[0], np.array(nav[1:7]), nav[7]))
        if self._making is not None and self._making.done():
            made = "the planning process died" if self._making.exception() else self._making.result()
            self.close()
            self._send(board, made)
        while self._sending is not None:
            plan, receipts = self._sending
            receipt = next(receipts, None)
            if receipt is None:
                self._sending, self.words = None, f"uploaded; it predicts day {plan.predicted.days:.2f}"
                board.note_plan(nav[0], plan)
            elif receipt.report != "completed":
                self._fail(board, f"the board refused it: {receipt.reason}")
            elif self._time_goes_on:
                break

    def _begin(self, board: RemoteBoard, start: Start) -> None:
        """An array's dose is read from its power, so it waits for a step on which that can be done."""
        scenario, table, status = self._scenario, board.commander.read_back(), board.ask_status()
        if table is not None and scenario.array and scenario.has_protons and start.t_s > 0.0:
            if (array := array_state(scenario.array, table[0], status)) is None:
                self.words = "waiting for a reading of the array's power"
                return
            start = start._replace(dose_mev_g=array.dose_mev_g or 0.0)
        self._due_s.popleft()
        engine, self.words = status["engine"] - 1, "planning"
        if table is None:
            self._fail(board, "the board has no parameter table")
        elif self._time_goes_on:
            self._pool = LocalWorkers(1)
            self._making = self._pool.submit(planned_again, scenario, table, engine, start)
        else:
            self._send(board, planned_again(scenario, table, engine, start))

    def _send(self, board: RemoteBoard, made: Plan | str) -> None:
        if isinstance(made, str):
            self._fail(board, made)
        else:
            self._sending, self.words = (
                (made, board.commander.uploading("plan", encode_plan(made.onboard()))),
                "uploading",
            )

    def _fail(self, board: RemoteBoard, reason: str) -> None:
        self._sending, self.words = None, f"failed: {reason}"
        board.warn(f"a re-plan {self.words}")


def planned_again(scenario: Scenario, table: Block, engine: int, start: Start) -> Plan | str:
    """With the target, the deadline, the windows and the engine that the board has now. Or why there is no plan.

    It is the basic stage, which flies as well as the later ones and takes a second or two. But a plan of osculating
    arcs was chosen because averages flew worse, so it is followed by another, and that needs every stage.
    """
    if scenario.burns is not None and engine == 0:
        return "the burns are not over"
    slots = np.column_stack([table["window_start_s"][0], table["window_end_s"][0]]).tolist()
    now = replace(
        as_foreseen(scenario, start.t_s),
        target=Target.in_table(table),
        engines=scenario.engines[engine:],
        burns=None,
        later_phases=(),
        faults=Faults.model_construct(engine_outages_s=slots),
        commands=tuple(command for command in scenario.commands if command.at_s > start.t_s),
    )
    stage = STAGES[-1 if scenario.plan and scenario.plan.is_osculating else 0]
    try:
        plan = plan_optimal(now, Job(), _deadline_days(scenario, table), stage, start)
    except (InputError, PlanningError) as error:
        return str(error)
    return "from here the board reviews its own way; set_gain changes its deadline" if plan.guidance else plan


def _deadline_days(scenario: Scenario, table: Block) -> float | None:
    """That of the optimal law, unless the run has a plan and no command has given a deadline since."""
    days = float(table["transfer_deadline_s"][0]) / DAY_S
    if scenario.plan and math.isclose(days, scenario.guidance.deadline_days or 0.0):
        planned_days: float | None = scenario.plan.details.get("deadline_days")
        return planned_days
    return days if days and (scenario.plan or table["law"][0] == Law.OPTIMAL) else None
