"""The record of a console: a SQLite file, written as things happen. `docs/console.md` gives its tables."""

import contextlib
import json
import sqlite3
import threading
import time
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"ionh")
FILE = "record.sqlite"

TABLES = {
    "events": "source, event, severity, text",
    "commands": "origin, name, arguments, state, reason, accepted_wall_s, ended_wall_s",
    "alarms": "name, severity, text, cleared_wall_s, acknowledged_wall_s",
    "plans": "method, curves",
}
"""Besides these and `telemetry`, which all have `id`, `wall_s` and `t_s`, there is `about`."""


class Record:
    """Any thread may write. Each write is its own transaction, so a kill loses nothing that was shown."""

    def __init__(self, path: Path, about: dict[str, Any], points: list[str]) -> None:
        self.path, self._lock = path, threading.Lock()
        self._db = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
        self._db.executescript(
            f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION};"
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; CREATE TABLE about (key TEXT PRIMARY KEY, value);"
        )
        for table, columns in (TABLES | {"telemetry": ", ".join(points)}).items():
            self._db.execute(f"CREATE TABLE {table} (id INTEGER PRIMARY KEY, wall_s REAL, t_s REAL, {columns})")
        self._db.executemany(
            "INSERT INTO about VALUES (?, ?)", [(key, json.dumps(value)) for key, value in about.items()]
        )
        self.t_s = 0.0
        """The board's time, for rows that bring none of their own."""

    def add(self, table: str, /, **values: Any) -> int:
        """The names come from this program, and only the values from outside it."""
        values = {"wall_s": time.time(), "t_s": self.t_s} | values
        marks = ", ".join("?" * len(values))
        with self._lock:
            return (
                self._db.execute(
                    f"INSERT INTO {table} ({', '.join(values)}) VALUES ({marks})", [*values.values()]
                ).lastrowid
                or 0
            )

    def change(self, table: str, row: int, /, **values: Any) -> None:
        with self._lock:
            self._db.execute(
                f"UPDATE {table} SET {', '.join(f'{name} = ?' for name in values)} WHERE id = ?",
                [*values.values(), row],
            )

    def note(self, source: str, event: str, text: str, severity: str = "info") -> None:
        """An event that is not the board's."""
        self.add("events", source=source, event=event, severity=severity, text=text)

    def close(self) -> None:
        """Leaves one file, unless a reader still has it open."""
        with self._lock:
            with contextlib.suppress(sqlite3.OperationalError):
                self._db.execute("PRAGMA journal_mode = DELETE")
            self._db.close()
