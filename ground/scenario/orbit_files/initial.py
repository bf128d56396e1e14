"""Puts what an orbit file says into a scenario's keys."""

import contextlib
from pathlib import Path
from typing import Any

from ground.errors import InputError
from ground.scenario.orbit_files.clocks import SAME_INSTANT, written
from ground.scenario.orbit_files.reading import read_orbit_file
from ground.scenario.problems import Problem
from ground.scenario.values import instant


def take_orbit_file(tree: dict[str, Any], folder: Path, problems: list[Problem]) -> list[str]:
    """Replaces `initial.file` with the state, the epoch and what the spacecraft lacks. Returns the warnings."""
    initial, wanted = tree["initial"], None
    name, chosen = initial.pop("file"), str(initial.pop("object", "")).strip()
    if initial:
        problems.append(
            Problem(f"initial.{next(iter(initial))}", "is given with initial.file; keep the file or the keys")
        )
    with contextlib.suppress(ValueError):  # The schema says what is wrong with it.
        wanted = instant(tree.get("epoch"))
    try:
        if not isinstance(name, str) or not name.strip() or "\0" in name:
            raise InputError("must be a path, in quotes")
        found = read_orbit_file(_located(folder, name), wanted, chosen or None)
    except InputError as error:
        problems.append(Problem("initial.file", str(error)))
        return []
    if wanted is not None and abs(wanted - found.utc) > SAME_INSTANT:
        which, fix = (
            ("nearest state", "make it that")
            if found.has_other_times
            else ("state", "remove it, since the file gives the epoch")
        )
        problems.append(
            Problem("epoch", f"is not the time of the {which} in initial.file, {written(found.utc)}; {fix}")
        )
    tree["initial"] = {"position_km": found.state[:3].tolist(), "velocity_km_s": found.state[3:].tolist()}
    if wanted is not None or "epoch" not in tree:
        tree["epoch"] = found.utc
    if found.spacecraft and isinstance(tree.setdefault("spacecraft", {}), dict):
        return found.warnings + _fill(tree["spacecraft"], dict(found.spacecraft))
    return found.warnings


def _fill(spacecraft: dict[str, Any], found: dict[str, float]) -> list[str]:
    """The scenario's own keys stand, and its one area is for drag too. Returns a warning for each that differs."""
    own = ({"drag_area_m2": spacecraft["area_m2"]} if "area_m2" in spacecraft else {}) | spacecraft
    if "drag_area_m2" in found and "area_m2" not in own | found:
        found["area_m2"] = found["drag_area_m2"]
    if "drag_area_m2" in found and found["drag_area_m2"] == found.get("area_m2"):
        del found["drag_area_m2"]
    spacecraft.update({key: value for key, value in found.items() if key not in own})
    return [
        f"initial.file gives spacecraft.{key} as {value:g}, and the scenario's {own[key]} is used in its place"
        for key, value in found.items()
        if own.get(key, value) != value
    ]


def _located(folder: Path, name: str) -> Path:
    """A path written on Windows may have backslashes, and another letter case."""
    with contextlib.suppress(OSError, RuntimeError):
        if (path := folder / Path(name).expanduser()).exists():
            return path
        path = folder
        for part in Path(name.strip().replace("\\", "/")).parts:
            alike = [found for found in path.iterdir() if found.name.casefold() == part.casefold()]
            path = alike[0] if len(alike) == 1 else path / part
        return path
    return folder / name
