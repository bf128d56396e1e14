"""The commands that the board has seen, so that none runs twice however often it is sent."""

import zlib
from typing import Any, NamedTuple

from hil.protocol.packets import COUNT_MASK
from hil.protocol.pus import Telecommand

_ENTRIES = 128
_SOURCES = 128


class Outcome(NamedTuple):
    report: str
    """`completed`, `failed` or `rejected`."""
    failure: int = 0
    reason: str = ""


class Ledger:
    """It holds the latest commands whole. Of older ones it knows only each source's last sequence count."""

    def __init__(self, stored: dict[str, Any] | None = None) -> None:
        stored = stored or {"recent": [], "forgotten": []}
        self._recent = {(int(s), int(c), int(h)): Outcome(*outcome) for s, c, h, *outcome in stored["recent"]}
        self._forgotten = {int(source): int(count) for source, count in stored["forgotten"]}

    def stored(self) -> dict[str, Any]:
        recent = [[*key, *outcome] for key, outcome in self._recent.items()]
        return {"recent": recent, "forgotten": list(self._forgotten.items())}

    def recall(self, command: Telecommand) -> Outcome | None:
        return self._recent.get(_key(command))

    def may_have_forgotten(self, command: Telecommand) -> bool:
        """Counts wrap, so the half of them up to the last one forgotten counts as old."""
        last = self._forgotten.get(command.source)
        return last is not None and (last - command.sequence) & COUNT_MASK <= COUNT_MASK // 2

    def note(self, command: Telecommand, outcome: Outcome) -> None:
        self._recent[_key(command)] = outcome
        if len(self._recent) > _ENTRIES:
            source, count, _ = oldest = next(iter(self._recent))
            del self._recent[oldest]
            last = self._forgotten.pop(source, count)
            self._forgotten[source] = last if (last - count) & COUNT_MASK <= COUNT_MASK // 2 else count
            if len(self._forgotten) > _SOURCES:
                del self._forgotten[next(iter(self._forgotten))]


def _key(command: Telecommand) -> tuple[int, int, int]:
    return command.source, command.sequence, zlib.crc32(bytes([command.service, command.subtype]) + command.data)
