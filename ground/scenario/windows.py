"""The spans in which there is to be no thrust, and what they do to a time."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ground.scenario.schema import TimedCommand
from guidance.records import Block, Floats

Span = tuple[float, float]


class Windows(NamedTuple):
    spans: tuple[Span, ...]
    """In order and apart, in seconds from the epoch."""

    @classmethod
    def of(cls, spans: Iterable[Sequence[float]]) -> "Windows":
        merged: list[Span] = []
        for start_s, end_s in sorted((float(start), float(end)) for start, end in spans if start < end):
            if merged and start_s <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(merged[-1][1], end_s)
            else:
                merged.append((start_s, end_s))
        return cls(tuple(merged))

    @classmethod
    def in_table(cls, table: Block) -> "Windows":
        return cls.of(zip(table["window_start_s"][0], table["window_end_s"][0], strict=True))

    @classmethod
    def commanded(cls, first: Sequence[Sequence[float]], commands: Iterable[TimedCommand]) -> "Windows":
        """`first` fills the board's slots, and each `set_window` replaces one from the time that it runs."""
        slots, past = {slot: (start_s, end_s) for slot, (start_s, end_s) in enumerate(first)}, []
        for command in sorted(commands, key=lambda command: command.runs_s):
            if command.send == "set_window":
                t_s, given = command.runs_s, command.arguments
                slot = int(float(given.get("slot", 0)))
                start_s, end_s = slots.get(slot, (0.0, 0.0))
                past.append((start_s, min(end_s, t_s)))
                slots[slot] = max(float(given["start_s"]), t_s), float(given["end_s"])
        return cls.of([*past, *slots.values()])

    def closed_s(self, start_s: float, end_s: float) -> float:
        """How much of a span they take."""
        return math.fsum(max(min(end_s, closes_s) - max(start_s, opens_s), 0.0) for opens_s, closes_s in self.spans)

    def delayed(self, start_s: float, times_s: Floats) -> Floats:
        """Times of a transfer that begins at `start_s`, once it has to stop for each window."""
        for opens_s, closes_s in self.spans:
            opens_s = max(opens_s, start_s)
            times_s = np.where(times_s > opens_s, times_s + max(closes_s - opens_s, 0.0), times_s)
        return times_s

    def undelayed(self, start_s: float, t_s: float) -> float:
        return t_s - self.closed_s(start_s, t_s)
