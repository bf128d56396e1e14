"""The conjunction messages that an operator has loaded, and their alarms."""

import functools
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ground.conjunction.assessment import assess
from ground.conjunction.cdm import Conjunction, conjunctions_in
from ground.conjunction.forms import WHAT
from ground.conjunction.manoeuvre import Manoeuvre
from ground.conjunction.updates import latest_of
from ground.console.alarms import Alarms
from ground.console.known import Known, known_from
from ground.console.record import ConsoleRecord
from ground.errors import InputError
from ground.forecast.snapshot import command_in
from ground.scenario.text import MAX_BYTES, text_in

Json = dict[str, Any]

ALARM_PROBABILITY = 1e-4
"""Operators act above it."""

_KEY = "conjunctions"
"""In the record's `about`: each file's `name`, `text` and `radius_m`, and the `t_s` of the sample then."""
_ANSWERS = "answers"
"""Also there: by message, the manoeuvre that was proven for it."""
_PRECEDING = "preceding"
"""And the manoeuvres that the board had when it was first loaded. It may be about the path that they give."""
_ALARM = "conjunction "


def in_force(about: Json, known: Known, now_s: float) -> list[Conjunction]:
    """Those that were loaded by then and are still to come, in order. A later message replaces its event's others."""
    files = [file for file in about.get(_KEY, ()) if file["t_s"] <= now_s]
    loaded = [one for file in files for one in _parsed(file["text"], file["name"], file["radius_m"])]
    ahead = (one for one in _latest_of(tuple(loaded)) if known.epoch.seconds_to(one.tca) > now_s)
    return sorted(ahead, key=lambda one: one.tca)


def shown(conjunctions: Iterable[Conjunction], about: Json, known: Known, now_s: float) -> list[Json]:
    """Each as `ionhelm conjunction` gives it, with `tca_s` and a `status`."""
    manoeuvres = manoeuvres_in(known, now_s)
    found = []
    for conjunction in conjunctions:
        summary, tca_s = _summary(conjunction), known.epoch.seconds_to(conjunction.tca)
        status = "high" if is_high(conjunction) else "low"
        preceding = about.get(_PRECEDING, {}).get(_identity(conjunction), ())
        is_covered = any(one.start_s < tca_s < one.end_s and list(one) not in preceding for one in manoeuvres)
        if status == "high" and (is_covered or answer_to(conjunction, about, known)):
            status = "answered"
        found.append(summary | {"tca_s": tca_s, "status": status})
    return found


def is_high(conjunction: Conjunction) -> bool:
    probability = _summary(conjunction)["probability"]
    return probability is None or bool(probability > ALARM_PROBABILITY)


def answer_to(conjunction: Conjunction, about: Json, known: Known) -> Manoeuvre | None:
    """The manoeuvre that was proven for this very message, if the board still has it. It may end before the TCA."""
    sent = about.get(_ANSWERS, {}).get(_identity(conjunction))
    return next((one for one in manoeuvres_in(known, 0.0) if list(one) == sent), None)


def _identity(conjunction: Conjunction) -> str:
    return f"{conjunction.message_id} {conjunction.created} {conjunction.secondary.name} {conjunction.tca}"


def manoeuvres_in(known: Known, now_s: float) -> list[Manoeuvre]:
    """Those in the board's table and its queue that are not over."""
    queued = [command_in(*activity) for activity in known.queue]
    found = {Manoeuvre.in_table(known.table), *(Manoeuvre(**one.arguments) for one in queued if one.name == "avoid")}
    return sorted(one for one in found if one.end_s > max(one.start_s, now_s))


@functools.lru_cache(maxsize=1024)
def _parsed(text: str, name: str, radius_m: float | None) -> Sequence[Conjunction]:
    return conjunctions_in(text, name, radius_m)


@functools.lru_cache(maxsize=4096)
def _summary(conjunction: Conjunction) -> Json:
    return assess(conjunction).summary()


_latest_of = functools.lru_cache(maxsize=4)(latest_of)


class ConjunctionWatch:
    """Any thread may use it."""

    def __init__(self, record: ConsoleRecord, alarms: Alarms) -> None:
        self._record = record
        self._alarms = alarms

    def load(self, name: str, data: bytes, radius_m: float | None, known: Known) -> Sequence[Conjunction]:
        """Raises `InputError`, and then keeps nothing of the file."""
        if len(data) > MAX_BYTES:
            raise InputError(f"{name} is over {MAX_BYTES:,} bytes; load its messages in smaller files")
        text = text_in(data, Path(name), WHAT)
        found = _parsed(text, name, radius_m)
        file = {"name": name, "text": text, "radius_m": radius_m, "t_s": self._record.t_s}
        preceding = {_identity(one): [*map(list, manoeuvres_in(known, self._record.t_s))] for one in found}
        with self._record.together():
            self._record.tell(**{_PRECEDING: preceding | self._record.about.get(_PRECEDING, {})})
            self._record.tell(**{_KEY: [*self._record.about.get(_KEY, ()), file]})
            self._record.note("ground", "conjunction", f"loaded {name}")
        self.check()
        return found

    def note_answers(self, answers: Iterable[tuple[Conjunction, Manoeuvre]]) -> None:
        with self._record.together():
            sent = {_identity(conjunction): list(manoeuvre) for conjunction, manoeuvre in answers}
            self._record.tell(**{_ANSWERS: self._record.about.get(_ANSWERS, {}) | sent})
        self.check()

    def forget(self) -> None:
        with self._record.together():
            self._record.tell(**{_KEY: []})
            self._record.note("ground", "conjunction", "every message was forgotten")
        self.check()

    def check(self) -> None:
        """An alarm stands until its TCA is past, a message lowers it, or the board has a manoeuvre for it."""
        record = self._record
        if _KEY not in record.about:
            return
        with record.lock:
            rows = {slot: record.last("images", "slot = ?", slot) for slot in ("table", "queue")}
            if (known := known_from(None, {slot: row["image"] for slot, row in rows.items() if row}, None)) is None:
                return
            now_s = record.now_s()
            ahead = shown(in_force(record.about, known, now_s), record.about, known, now_s)
            high = [one for one in ahead if one["status"] == "high"]
            texts = {f"{_ALARM}{one['secondary']} {one['tca']}": _alarm_words(one, known) for one in high}
            for name in [*self._alarms.active(_ALARM), *texts]:
                self._alarms.set(name, "high", texts.get(name, ""))


def _alarm_words(one: Json, known: Known) -> str:
    risk = "an unknown probability" if one["probability"] is None else f"a probability of {one['probability']:.1e}"
    when = known.epoch.shown(one["tca_s"])
    return f"Conjunction with {one['secondary']} at {when} UTC: a miss of {one['miss_km']:.3f} km, and {risk}"
