"""Keeps a forecast up to date in the background, and gives the telemetry points that come from it.

A forecast is void once the board's table, plan or queue changes. The samples that come before the next one is ready
are given their points when it is.
"""

import contextlib
import json
import math
import threading
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ground.console.alarms import Alarms
from ground.console.archive import Archive
from ground.console.forecast_summary import UNCOMPILED, Summary, failure, no_answer, summary_of
from ground.console.forecaster import Forecaster
from ground.console.known import ON_TARGET, Known, Sample, phase_of
from ground.console.record import ConsoleRecord
from ground.forecast.forecast import keeping_span_s, refining
from ground.forecast.prospect import Outcome
from ground.forecast.snapshot import GroundCommand
from guidance.compiler.kernel import COMPILED

_POLL_S = 0.05
_LEAST_REST_S = 2.0
_REST_A_SECOND = 3.0
"""It rests so long for each second of work, which leaves three quarters of a core to the rest."""
_MOST_STEPS = 1_500_000
"""Of all the flights of one forecast."""


class _Void(Exception):
    """The forecast in hand is no longer wanted."""


class _Made(NamedTuple):
    course_wall_s: float
    situation: tuple[object, ...]
    sample: Sample
    reserve_kg: float
    summary: Summary


class Outlook:
    def __init__(
        self,
        record: ConsoleRecord,
        archive: Archive,
        forecaster: Forecaster,
        alarms: Alarms,
        unsent: Callable[[], list[GroundCommand]],
        is_sample_coming: Callable[[], bool],
    ) -> None:
        self._record = record
        self._archive = archive
        self._forecaster = forecaster
        self._alarms = alarms
        self._unsent = unsent
        self._is_sample_coming = is_sample_coming
        self._made: _Made | None = None
        self._began_wall_s = time.time()
        self._leaving = threading.Event()

    def points(self, sample: Sample, reserve_kg: float) -> Sample:
        """For a new sample with an orbit. The caller holds the record's lock until it has added it."""
        made = self._made
        return _points(sample, made if made and made.course_wall_s == self._course_wall_s() else None, reserve_kg)

    def is_outdated(self) -> bool:
        """Whether the last forecast is from before a change, such as of the mode, that calls for a new one."""
        made = self._made
        return made is None or made.situation != self._situation()

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        thread = threading.Thread(target=self._run, daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._leaving.set()
            thread.join()

    def _course_wall_s(self) -> float:
        """When the board's table, plan or queue was last seen to change."""
        return float((self._record.last("images") or {"wall_s": 0.0})["wall_s"])

    def _situation(self) -> tuple[object, ...]:
        """A change in any of this calls for a new forecast at once."""
        sample = self._record.last("telemetry")
        if sample is None or not sample["a_km"]:
            return ()
        stored = [row["id"] for row in self._record.rows("commands", "state = 'stored'")]
        return self._course_wall_s(), stored, phase_of(sample), sample["engine"]

    def _run(self) -> None:
        flown: tuple[object, ...] = ()
        flown_sample = 0
        rests_until = -math.inf
        while not self._leaving.wait(_POLL_S):
            situation = self._situation()
            is_new = situation != flown
            if not situation or not (is_new or time.monotonic() > rests_until):
                continue
            began = time.thread_time()
            course_wall_s = self._course_wall_s()
            if self._is_sample_coming():  # A forecast from the one before would fly the board as it was.
                continue
            known = self._archive.known(self._forecaster.scenario)
            if known and known.sample.get("a_km") and (is_new or known.sample["id"] != flown_sample):
                with contextlib.suppress(_Void):
                    self._renew(known, course_wall_s, situation, is_new)
                flown = situation
                flown_sample = known.sample["id"]
            rests_until = time.monotonic() + max(_LEAST_REST_S, _REST_A_SECOND * (time.thread_time() - began))

    def _renew(self, known: Known, course_wall_s: float, situation: tuple[object, ...], is_new: bool) -> None:
        """In a new situation each flight is shown as it ends. Otherwise the old forecast stands until all have."""
        made = None

        def watch() -> None:
            """With no forecast to show, the first flight is worth finishing as long as the course holds."""
            has_one = self._made is not None and self._made.course_wall_s == course_wall_s
            is_void = self._situation() != situation if has_one else self._course_wall_s() != course_wall_s
            if is_void or self._leaving.is_set():
                raise _Void

        for summary in self._summaries(known, is_new, watch):
            reserve_kg = float(known.table["propellant_reserve_kg"][0])
            made = _Made(course_wall_s, situation, known.sample, reserve_kg, summary)
            if is_new:
                self._publish(made)
        if made and not is_new:
            self._publish(made)

    def _summaries(self, known: Known, is_new: bool, watch: Callable[[], None]) -> Iterator[Summary]:
        t_s = known.sample["t_s"]
        if not (COMPILED and known.has_table):
            yield no_answer(t_s, "the board has no parameter table" if COMPILED else UNCOMPILED)
            return
        try:
            snapshot = self._forecaster.snapshot(known).then(*self._unsent())
            model = self._forecaster.learn(snapshot)
            keep_s = keeping_span_s(snapshot) if snapshot.has_arrived and known.table["keeping"] else 0.0
            if is_new and keep_s:  # Station-keeping takes seconds to fly, and no point waits for it.
                yield summary_of(next(refining(snapshot, model, 0.0, _MOST_STEPS, watch))) | {"is_final": False}
            yield from map(summary_of, refining(snapshot, model, keep_s, _MOST_STEPS, watch))
        except _Void:
            raise
        except Exception as error:
            yield failure(t_s, error)

    def _publish(self, made: _Made) -> None:
        record = self._record
        with record.together():
            latest = record.last("telemetry")
            if latest is None or self._course_wall_s() != made.course_wall_s:
                raise _Void
            since_wall_s = max(made.course_wall_s, self._began_wall_s)
            waiting = "forecast_s IS NULL AND a_km AND wall_s >= ?"
            samples = [
                *(record.rows("telemetry", waiting, since_wall_s) if latest["forecast_s"] is None else ()),
                latest,
            ]
            for sample in samples:
                record.change("telemetry", sample["id"], **_points(sample, made, made.reserve_kg))
            record.add("forecasts", first_sample=samples[0]["id"], summary=json.dumps(made.summary))
            self._made = made
            if made.summary["flights"]:
                is_short = made.summary["outcome"] == "out_of_propellant"
                self._alarms.set("shortfall", "medium", f"By the forecast, {made.summary['reason']}" * is_short)


def _points(sample: Sample, made: _Made | None, reserve_kg: float) -> Sample:
    """Without a forecast, only what needs none."""
    spent_m_s = sample["delta_v_spent_m_s"]
    made_s = made and made.summary["t_s"]
    if sample["mode"] in ON_TARGET:
        usable_kg = sample["propellant_kg"] - reserve_kg
        return {"progress": 1.0, "arrival_s": None, "propellant_margin_kg": usable_kg, "forecast_s": made_s}
    summary = made.summary if made else no_answer(0.0, "")
    left_m_s = _left_m_s(sample, made) if made else None
    is_there = summary["outcome"] == Outcome.THERE
    progress: float | None
    if is_there and not left_m_s:
        progress = 1.0
    elif not spent_m_s:
        progress = 0.0
    else:
        progress = None if left_m_s is None else spent_m_s / (spent_m_s + left_m_s)
    return {
        "progress": progress,
        "arrival_s": summary["arrival_s"],
        "propellant_margin_kg": summary["margin_kg"],
        "forecast_s": made_s,
    }


def _left_m_s(sample: Sample, made: _Made) -> float | None:
    """The forecast's delta-v, less what has been spent since. A transfer that had yet to begin had spent none."""
    if made.summary["delta_v_m_s"] is None:
        return None
    had_begun = made.sample["mode"] not in ON_TARGET or made.summary["outcome"] == Outcome.THERE
    whole_m_s = made.summary["delta_v_m_s"] + had_begun * made.sample["delta_v_spent_m_s"]
    return float(max(whole_m_s - sample["delta_v_spent_m_s"], 0.0))
