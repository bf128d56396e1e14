"""A run's contacts and eclipses, as tables for the report and for CSV."""

import csv
from html import escape
from typing import Any, NamedTuple, TextIO

import numpy as np

from ground.loop.result import History
from ground.loop.rows import STATE, TIME
from ground.report.cells import as_text
from ground.scenario.passes import passes_of
from ground.scenario.resolved import Scenario
from ground.truth.timescales import Epoch
from ground.truth.track import Track

_LISTED = 2000
_SPAN = ("start_utc", "end_utc", "start_s", "end_s", "duration_s")
_HEADINGS = {
    "station": "Station",
    "start_utc": "Start (UTC)",
    "end_utc": "End (UTC)",
    "duration_s": "Length (s)",
    "max_elevation_deg": "Highest (deg)",
}


class SpanTable(NamedTuple):
    title: str
    columns: tuple[str, ...]
    rows: list[tuple[Any, ...]]

    def write(self, file: TextIO) -> None:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(self.columns)
        writer.writerows(map(as_text, row) for row in self.rows)

    def section(self) -> str:
        shown = [k for k, name in enumerate(self.columns) if name in _HEADINGS]
        heading = "".join(f"<th>{_HEADINGS[self.columns[k]]}</th>" for k in shown)
        rows = "".join(
            "<tr>" + "".join(f"<td>{_cell(self.columns[k], row[k])}</td>" for k in shown) + "</tr>"
            for row in self.rows[:_LISTED]
        )
        count = f"{len(self.rows):,}" + f", of which the first {_LISTED:,} are listed" * (len(self.rows) > _LISTED)
        table = f"<table><tr>{heading}</tr>{rows}</table>" * bool(rows)
        return f'<section class="events"><h2>{self.title}: {count}</h2>{table}</section>'


def _cell(column: str, value: Any) -> str:
    if column.endswith("_utc"):
        return str(value)[:19].replace("T", " ")
    return escape(value) if column == "station" else f"{value:,.{int(column != 'duration_s')}f}"


def _timed(epoch: Epoch, spans_s: list[tuple[float, float]]) -> list[tuple[Any, ...]]:
    stamps = iter(epoch.stamps(np.round(spans_s, 3).reshape(-1)))
    return [
        (
            next(stamps)[:23] + "Z",
            next(stamps)[:23] + "Z",
            round(start_s, 3),
            round(end_s, 3),
            round(end_s - start_s, 3),
        )
        for start_s, end_s in spans_s
    ]


def eclipses(scenario: Scenario, history: History) -> SpanTable:
    return SpanTable("Eclipses", _SPAN, _timed(scenario.epoch, history.eclipses))


def contacts(scenario: Scenario, history: History) -> SpanTable:
    times_s, found = history.rows[:, TIME], []
    if scenario.stations and times_s[-1] > times_s[0]:
        found = passes_of(Track(scenario.epoch, times_s, history.rows[:, STATE]), scenario.stations)
    timed = _timed(scenario.epoch, [(one.start_s, one.end_s) for one in found])
    rows = [(one.station, *span, round(one.max_elevation_deg, 3)) for one, span in zip(found, timed, strict=True)]
    return SpanTable("Contacts", ("station", *_SPAN, "max_elevation_deg"), rows)
