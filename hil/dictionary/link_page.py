"""The parts of the link's page that are made from the source. It has all that a first flight needs."""

import sys
from pathlib import Path

from guidance import Mode, Status
from guidance.table import ELEMENTS, Monitor, Table
from hil.dictionary.notes import docstrings
from hil.dictionary.settings_page import described, identified, numbered

_FOR_A_FIRST_FLIGHT = (
    *("step_s", "epoch_tt_days", "oblate", "shadow", "thrust_n", "dry_mass_kg"),
    *(f"start_{element}" for element in ELEMENTS),
    *(f"target_{element}" for element in ELEMENTS),
    *("tolerance_a_km", "tolerance_e", "tolerance_i_deg"),
    *("attitude", "max_rate_deg_s", "max_acceleration_deg_s2"),
)


def _settings() -> list[str]:
    notes = docstrings(Table)
    rows = [f"| {' | '.join([*identified(name), *described(name, notes[name])])} |" for name in _FOR_A_FIRST_FLIGHT]
    return ["| Number | Name | Unit | Least | Most | Default | Meaning |", "|---" * 7 + "|", *rows]


def _numbers() -> list[str]:
    kinds = {"Mode": Mode, "Status": Status, "Place in `persistence`": Monitor}
    return ["| Field | Values |", "|---|---|", *(f"| {name} | {numbered(kind)} |" for name, kind in kinds.items())]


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
