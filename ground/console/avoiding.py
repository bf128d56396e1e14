"""Answers the loaded conjunctions: previews the manoeuvres, and sends those that were previewed."""

import secrets
from typing import Any, NamedTuple

from ground.conjunction.avoidance import find_avoidance
from ground.conjunction.cdm import Conjunction
from ground.conjunction.manoeuvre import Manoeuvre, Order
from ground.conjunction.mission import mission_in_flight
from ground.conjunction.proposal import proposal_of
from ground.console.archive import Archive
from ground.console.conjunctions import answer_to, in_force, is_high, manoeuvres_in, shown
from ground.console.forecaster import Forecaster
from ground.console.known import Known
from ground.console.operations import Operations
from ground.errors import InputError, PlanningError, require_within
from ground.ranges import AIMS, RADII_M, USUAL_AIM

Json = dict[str, Any]
_Answers = list[tuple[Conjunction, Manoeuvre]]

_TO_CONFIRM_S = 300.0
"""No manoeuvre begins sooner than this after it can reach the board, so that an operator has time to read it."""


class _Previewed(NamedTuple):
    orders: list[Order]
    """Those that have yet to be sent."""
    answers: _Answers


class Avoiding:
    """Any thread may call these."""

    def __init__(self, operations: Operations, archive: Archive, forecaster: Forecaster) -> None:
        self._operations = operations
        self._desk = operations.desk
        self._archive = archive
        self._forecaster = forecaster
        self._previewed: dict[str, _Previewed] = {}

    def _known(self) -> Known:
        known = self._archive.known(self._forecaster.scenario)
        if known is None:
            raise InputError("the board has no parameter table yet, so it has no epoch; wait for its run to begin")
        return known

    def load(self, name: str, data: bytes, radius_m: Any) -> Json:
        if radius_m is not None:
            require_within("radius_m", radius_m, *RADII_M)
        known, now_s = self._known(), self._desk.now_s
        found = self._desk.conjunctions.load(name, data, radius_m, known)
        loaded = shown(found, self._desk.record.about, known, now_s)
        return {"conjunctions": [one | ({"status": "past"} if one["tca_s"] <= now_s else {}) for one in loaded]}

    def forget(self) -> Json:
        self._desk.conjunctions.forget()
        return {"conjunctions": []}

    def preview(self, aim: Any) -> Json:
        """From the board's present state, after all that is queued or unsent. It replaces the last preview."""
        aim = USUAL_AIM if aim is None else aim
        require_within("probability", aim, *AIMS)
        known, unsent = self._known(), self._operations.unsent
        about, now_s = self._desk.record.about, self._desk.now_s
        if not (ahead := in_force(about, known, now_s)):
            raise InputError("no conjunction is ahead; load its message first")
        # Once its manoeuvre has begun, a message is about a path that has been left.
        conjunctions = [one for one in ahead if not ((sent := answer_to(one, about, known)) and sent.start_s <= now_s)]
        if not conjunctions:
            raise InputError("the manoeuvre for every message has begun; load a message about the new path")
        if not (known.has_table and known.sample.get("a_km")):
            raise InputError("the board has yet to say where it is; wait for its first step")
        snapshot = self._forecaster.snapshot(known).then(*unsent.commands())
        now_s = max(unsent.contact().from_s, snapshot.t_s) + _TO_CONFIRM_S
        mission = mission_in_flight(snapshot, self._forecaster.model(snapshot), self._forecaster.scenario, now_s)
        try:
            found = find_avoidance(mission, conjunctions, aim)
        except PlanningError as error:
            return {"outcome": "no_plan", "reason": str(error), "ticket": None}
        ticket = secrets.token_hex(8) if found.orders else None
        high = [one for one in conjunctions if is_high(one)]
        answers = _answers(high, manoeuvres_in(known, snapshot.t_s), known)
        answers += _answers(conjunctions, found.manoeuvres, known)
        if not ticket:  # What the board has already will do.
            self._desk.conjunctions.note_answers(answers)
        self._previewed = {ticket: _Previewed(found.orders, answers)} if ticket else {}
        return proposal_of(found, aim, known.epoch) | {"ticket": ticket}

    def send(self, ticket: object, force: bool) -> Json:
        """The answer to the last command, or to the first that the board did not take."""
        if (previewed := self._previewed.get(str(ticket))) is None or not previewed.orders:
            raise InputError("there is no such preview; ask for the manoeuvre again")
        self._desk.conjunctions.note_answers(previewed.answers)
        while previewed.orders:
            answer = self._operations.command(*previewed.orders[0], force)
            if answer["state"] not in ("completed", "stored"):
                break
            del previewed.orders[0]
        return answer


def _answers(conjunctions: list[Conjunction], manoeuvres: list[Manoeuvre], known: Known) -> _Answers:
    return [(one, by) for by in manoeuvres for one in conjunctions if by.start_s < known.epoch.seconds_to(one.tca)]
