"""The page of settings, from their declarations."""

from enum import IntEnum

from guidance.records import field_of
from guidance.setting import Group, Setting
from guidance.table import SETTINGS, Frame, Law, Schedule, Shadow, Table
from guidance.units import unit_of
from hil.dictionary.notes import docstrings

_CHOICES: dict[str, type[IntEnum]] = {"law": Law, "frame": Frame, "shadow": Shadow, "schedule": Schedule}
_HEADINGS = ("Number", "Name", "Scenario key", "Command", "Unit", "Least", "Most", "Default", "Meaning")
_OPENING = """\
# Settings

These are the settings of the parameter table, which is all that the board is told about a mission. You need them to
command a board, or to fill in a table yourself. Otherwise the [scenario](analyst/scenario.md) sets them all.

| Column | Meaning |
|---|---|
| Number | Its number in a [table's image](integrator/link.md#the-table). In C it is `IONHELM_SETTING_NAME` |
| Scenario key | The key whose value it takes. With none, the ground works it out from other keys |
| Command | The [command](operator/dictionary.md) that changes it by name. `set_setting` changes any by number |

The target, the law, the no-thrust windows and an avoidance manoeuvre have commands of their own. `make pages` makes
this page from `guidance/table.py`.
"""


def numbered(kind: type[IntEnum]) -> str:
    return ", ".join(f"{member.value} {member.name.lower()}" for member in kind)


def page() -> str:
    notes, lines = docstrings(Table), [_OPENING]
    for group in Group:
        lines += [f"## {group.value}", "", f"| {' | '.join(_HEADINGS)} |", "|---" * len(_HEADINGS) + "|"]
        lines += [_row(name, setting, notes[name]) for name, setting in SETTINGS.items() if setting.group is group]
        lines.append("")
    return "\n".join(lines)


def identified(name: str) -> list[str]:
    """A setting's number, and its name with the length of a list."""
    count = field_of(Table, name)[0].itemsize // 8
    return [str(SETTINGS[name].number), f"`{name}`" + f" ({count} values)" * (count > 1)]


def described(name: str, note: str) -> list[str]:
    """A setting's unit, its range, its default and its meaning."""
    setting = SETTINGS[name]
    unit = unit_of(name) or "whole" * (field_of(Table, name)[0].kind == "i")
    numbers = (f"{float(value):.10g}" for value in (setting.low, setting.high, setting.default))
    meaning = " ".join(note.split()).removesuffix(".") + (f": {numbered(_CHOICES[name])}" if name in _CHOICES else "")
    return [unit, *numbers, meaning]


def _row(name: str, setting: Setting, note: str) -> str:
    key = f"`{setting.key.section}.{setting.key.name or name}`" if setting.key else ""
    command = f"`{setting.command}`" if setting.command else ""
    return f"| {' | '.join([*identified(name), key, command, *described(name, note)])} |"


if __name__ == "__main__":
    print(page(), end="")
