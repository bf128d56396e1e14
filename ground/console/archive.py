"""Reads a record, live or finished. Each reading has its own connection, so it never holds up the loop."""

import contextlib
import csv
import json
import math
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

from ground.console.record import APPLICATION_ID, FILE, FORMAT_VERSION
from ground.errors import InputError
from ground.report.cells import as_text

EXPORTS = ("telemetry", "events", "commands", "alarms")

_LISTED = 100
_SERIES_POINTS = 1500
_LATER = {"accepted_wall_s", "ended_wall_s", "cleared_wall_s", "acknowledged_wall_s"}

Row = dict[str, Any]


class Archive:
    def __init__(self, path: Path) -> None:
        self.path = path / FILE if path.is_dir() else path
        fix = f"name a console's folder, or the {FILE} in it"
        try:
            with self._open() as db:
                kind, version = (
                    db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
                )
                if kind != APPLICATION_ID:
                    raise InputError(f"{self.path} is not a console's record; {fix}")
                if version > FORMAT_VERSION:
                    raise InputError(
                        f"{self.path} has version {version}, and this ionhelm reads {FORMAT_VERSION}; upgrade it"
                    )
                self.about = {key: json.loads(value) for key, value in db.execute("SELECT * FROM about")}
                self.points = [row["name"] for row in db.execute("PRAGMA table_info(telemetry)")][3:]
        except (sqlite3.Error, json.JSONDecodeError) as error:
            raise InputError(f"cannot read {self.path} ({error}); {fix}") from None

    @contextlib.contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        with contextlib.closing(sqlite3.connect(f"{self.path.resolve().as_uri()}?mode=ro", uri=True)) as db:
            db.row_factory = sqlite3.Row
            yield db

    def moment(self, sample: int | None = None) -> Row:
        """How things stood while that sample was the latest. By default, now."""
        with self._open() as db:
            count = db.execute("SELECT max(id) FROM telemetry").fetchone()[0] or 0
            sample = count if sample is None else max(min(sample, count), 1)
            rows = db.execute("SELECT * FROM telemetry WHERE id >= ? LIMIT 2", [sample]).fetchall()
            until = rows[1]["wall_s"] if len(rows) > 1 and sample < count else math.inf

            def listed(table: str, order: str = "id DESC") -> list[Row]:
                found = db.execute(f"SELECT * FROM {table} WHERE wall_s < ?1 ORDER BY {order} LIMIT {_LISTED}", [until])
                return [
                    {
                        key: None if key in _LATER and (value or 0.0) >= until else value
                        for key, value in dict(row).items()
                    }
                    for row in found
                ]

            commands = listed("commands")
            for command in commands:
                if command["ended_wall_s"] is None:
                    command.update(state="accepted" if command["accepted_wall_s"] else "sent", reason="")
            plan = db.execute("SELECT max(id) FROM plans WHERE wall_s < ?", [until]).fetchone()[0]
            return {
                "samples": count,
                "telemetry": dict(rows[0]) if rows else None,
                "events": listed("events"),
                "commands": commands,
                "alarms": listed("alarms", "coalesce(acknowledged_wall_s < ?1, 0), id DESC"),
                "plan": plan,
            }

    def series(self, points: list[str], sample: int | None = None, span_s: float | None = None) -> Row:
        """A bounded number of samples, evenly chosen, with the last."""
        if unknown := [name for name in points if name not in self.points]:
            raise InputError(f"there is no telemetry point {unknown[0]!r}; use one of {', '.join(self.points)}")
        with self._open() as db:
            last, end_s = db.execute("SELECT max(id), t_s FROM telemetry WHERE id <= ?", [sample or 2**62]).fetchone()
            first, high = 1, (last or 0) if span_s else 0
            while first < high:  # Time never falls, so the start of the span is found by halving.
                middle = (first + high) // 2
                (t_s,) = db.execute("SELECT t_s FROM telemetry WHERE id = ?", [middle]).fetchone()
                first, high = (middle + 1, high) if t_s < end_s - span_s else (first, middle)
            stride = ((last or 0) - first) // _SERIES_POINTS + 1
            chosen = json.dumps([*range(first - first % stride, last or 0, stride), last])
            columns = ", ".join('"' + name.replace('"', '""') + '"' for name in ["t_s", *points])
            rows = db.execute(
                f"SELECT {columns} FROM telemetry WHERE id IN (SELECT value FROM json_each(?))", [chosen]
            ).fetchall()
        return {name: [row[k] for row in rows] for k, name in enumerate(["t_s", *points])}

    def plan(self, row: int) -> Row:
        with self._open() as db:
            found = db.execute("SELECT curves FROM plans WHERE id = ?", [row]).fetchone()
        curves: Row = json.loads(found[0]) if found else {}
        return curves

    def export(self, table: str, file: TextIO) -> None:
        if table not in EXPORTS:
            raise InputError(f"there is no table {table!r}; use one of {', '.join(EXPORTS)}")
        writer = csv.writer(file, lineterminator="\n")
        with self._open() as db:
            rows = db.execute(f"SELECT * FROM {table}")
            writer.writerow(column[0] for column in rows.description)
            writer.writerows(map(as_text, row) for row in rows)
