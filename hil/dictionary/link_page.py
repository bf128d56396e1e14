"""The parts of the link's page that are made from the source. `python -m hil.dictionary.link_page FILE` renews them."""

import sys
from enum import IntEnum
from pathlib import Path

from guidance import Mode, Status
from guidance.records import field_of
from guidance.table import SETTINGS, Frame, Law, Monitor, Schedule, Shadow, Table
from hil.dictionary.notes import docstrings

_CHOICES: dict[str, type[IntEnum]] = {"law": Law, "frame": Frame, "shadow": Shadow, "schedule": Schedule}
_UNITS = {  # By the end of a name. The first that fits is taken.
    "_deg_s2": "deg/s²",
    "_deg_s": "deg/s",
    "_deg_day": "deg/day",
    "_km_s": "km/s",
    "_m_s": "m/s",
    "_kg_m3": "kg/m³",
    "_m2": "m²",
    "_wh": "Wh",
    "_w": "W",
    "_n": "N",
    **{f"_{unit}": unit for unit in ("s", "min", "h", "days", "km", "kg", "deg", "steps")},
}


def _numbered(kind: type[IntEnum]) -> str:
    return ", ".join(f"{member.value} {member.name.lower()}" for member in kind)


def _settings() -> list[str]:
    lines = ["| Number | Name | Count | Unit | Least | Most | Default | Meaning |", "|---" * 8 + "|"]
    notes = docstrings(Table)
    for name, setting in sorted(SETTINGS.items(), key=lambda item: item[1].number):
        kind = field_of(Table, name)[0]
        unit = next((unit for end, unit in _UNITS.items() if name.endswith(end)), "whole" * (kind.kind == "i"))
        meaning = notes[name].removesuffix(".") + (f": {_numbered(_CHOICES[name])}" if name in _CHOICES else "")
        numbers = (f"{float(value):.10g}" for value in (setting.low, setting.high, setting.default))
        cells = setting.number, f"`{name}`", kind.itemsize // 8, unit, *numbers, meaning
        lines.append("| " + " | ".join(map(str, cells)) + " |")
    return lines


def _numbers() -> list[str]:
    kinds = {"Mode": Mode, "Status": Status, "Place in `persistence`": Monitor}
    return ["| Field | Values |", "|---|---|", *(f"| {name} | {_numbered(kind)} |" for name, kind in kinds.items())]


def renewed(page: str) -> str:
    """Each part stands between two comments that name it."""
    for name, lines in (("settings", _settings()), ("numbers", _numbers())):
        mark = f"<!-- generated: {name} -->"
        before, _, after = page.split(mark)
        page = "\n".join([before + mark, *lines, "", mark + after])
    return page


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(renewed(path.read_text(encoding="utf-8")), encoding="utf-8")
