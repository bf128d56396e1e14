"""The dictionary as Markdown."""

from collections.abc import Iterable

from hil.dictionary.commands import COMMANDS
from hil.dictionary.fields import Definition, Field
from hil.dictionary.telemetry import TELEMETRY, Event


def _field(field: Field, packet: str, first_listed_in: dict[str, str]) -> str:
    """Choices are listed once. A later packet that has the same refers to the first."""
    notes = [field.kind]
    if field.choices:
        choices = ", ".join(f"{number} {name}" for name, number in field.choices.items())
        first = first_listed_in.setdefault(choices, packet)
        notes.append(choices if first == packet else f"as in `{first}`")
    elif field.limits:
        notes.append("{:g} to {:g}".format(*field.limits))
    return f"`{field.name}` ({': '.join(notes)})"


def _table(definitions: Iterable[Definition]) -> list[str]:
    lines = ["| Name | Service, subtype | Meaning | Data, in order |", "|---|---|---|---|"]
    first_listed_in: dict[str, str] = {}
    for item in definitions:
        data = [_field(field, item.name, first_listed_in) for field in item.fields]
        data += [f"`{item.tail}` (bytes)"] if item.tail else []
        lines.append(f"| `{item.name}` | {item.service}, {item.subtype} | {item.meaning} | {'; '.join(data)} |")
    return lines


def page() -> str:
    events = [f"| `{event.name.lower()}` | {event.severity.name.lower()} | {event.meaning} |" for event in Event]
    sections = (
        ["# Dictionary"],
        [
            "This page lists every command that a board takes, and every packet and event that it sends.",
            "It is made by `make pages`. [The link](../integrator/link.md) gives the headers.",
            "With a console running, `ionhelm cmd values` gives each telemetry point's meaning and unit.",
        ],
        ["## Commands"],
        _table(COMMANDS.values()),
        ["## Telemetry"],
        _table(TELEMETRY.values()),
        ["## Events"],
        ["| Name | Severity | Meaning |", "|---|---|---|", *events],
    )
    return "\n\n".join("\n".join(lines) for lines in sections) + "\n"


if __name__ == "__main__":
    print(page(), end="")
