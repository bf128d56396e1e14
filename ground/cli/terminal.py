"""What the commands print. Results go to standard output; progress and warnings to standard error."""

import contextlib
import json
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TextIO

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

_LOG_EVERY_S = 5.0

Report = Callable[[float, str], None]
"""Takes the share that is done, and a few words on where things stand."""


def print_json(values: dict[str, Any]) -> None:
    print(json.dumps(values, indent=2, allow_nan=False))


def print_text(text: str, file: TextIO | None = None) -> None:
    """Control characters, and those that the terminal lacks, become question marks."""
    encoding = sys.stdout.encoding or "utf-8"
    print("".join(c if c.isprintable() else "?" for c in text).encode(encoding, "replace").decode(encoding), file=file)


def warn(text: str) -> None:
    print_text(f"warning: {text}", sys.stderr)


def print_table(rows: Iterable[Sequence[str]]) -> None:
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print_text("  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


@contextlib.contextmanager
def progress_bar() -> Iterator[Report]:
    """A bar on a terminal. In a log, a line every few seconds."""
    if sys.stderr.isatty():
        columns = (
            BarColumn(bar_width=20),
            TaskProgressColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False),
        )
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("starting", total=1.0)
            yield lambda share, words: bar.update(task, completed=share, description=words)
        return
    due = time.monotonic() + _LOG_EVERY_S

    def log(share: float, words: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _LOG_EVERY_S
            print(f"{share:4.0%}  {words}", file=sys.stderr, flush=True)

    yield log


@contextlib.contextmanager
def on_interrupt(stop: Callable[[], None]) -> Iterator[None]:
    """Ctrl-C, or a request to terminate, calls `stop`, so that the work so far can be saved."""
    before = {kind: signal.signal(kind, lambda *_: stop()) for kind in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler)
