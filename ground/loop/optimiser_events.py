"""What the board's optimiser has said in a run, on any link."""

from collections.abc import Iterator
from typing import Any

from ground.truth.constants import DAY_S
from guidance.events import QUEUED_EVENTS, EventKind, EventQueue, RaisedEvent, severity_of
from guidance.images.messages import described
from guidance.records import allocate

Event = dict[str, Any]

_KINDS = (EventKind.OPTIMUM_FOUND, EventKind.DEADLINE_OUT_OF_REACH, EventKind.OPTIMISER_FAILED)


def raised_after(queue: EventQueue, t_s: float) -> Iterator[Event]:
    """For a run in process, which has no packets. It leaves guidance's memory as it is."""
    for place in ((queue.first + k) % QUEUED_EVENTS for k in range(queue.count)):
        if (kind := int(queue.kinds[place])) in _KINDS and queue.times_s[place] > t_s:
            event: RaisedEvent = allocate(RaisedEvent)[0]
            event.t_s, event.value = queue.times_s[place], int(queue.values[place])
            event.kind, event.severity = kind, severity_of(kind)
            yield described(event)


def optimiser_warnings(events: list[Event]) -> Iterator[str]:
    """Each tells of the first time."""
    if day := _first_day(events, EventKind.DEADLINE_OUT_OF_REACH):
        yield f"on day {day} the optimiser found the deadline out of reach, and flew for the least time"
    if day := _first_day(events, EventKind.OPTIMISER_FAILED):
        yield (
            f"on day {day} the optimiser did not converge, so the flight may have taken more time or propellant "
            "than it need; `ionhelm plan optimal` shows how much"
        )


def _first_day(events: list[Event], kind: EventKind) -> str:
    return next((f"{event['t_s'] / DAY_S:.2f}" for event in events if event["event"] == kind.name.lower()), "")
