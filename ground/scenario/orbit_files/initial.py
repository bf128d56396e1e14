"""Puts what an orbit file says into a scenario's keys."""

import contextlib
from pathlib import Path
from typing import Any

from ground.errors import InputError
from ground.scenario.orbit_files.reading import SAME_INSTANT, read_orbit_file
from ground.scenario.problems import Problem
from ground.scenario.values import instant


def take_orbit_file(tree: dict[str, Any], folder: Path, problems: list[Problem]) -> list[str]:
    """Replaces `initial.file` with the state, the epoch and any missing mass. Returns the warnings."""
    initial, wanted = tree["initial"], None
    name = initial.pop("file")
    if initial:
        problems.append(
            Problem(f"initial.{next(iter(initial))}", "is given with initial.file; keep the file or the keys")
        )
    with contextlib.suppress(ValueError):  # The schema says what is wrong with it.
        wanted = instant(tree.get("epoch"))
    try:
        if not isinstance(name, str) or not name.strip() or "\0" in name:
            raise InputError("must be a path, in quotes")
        found = read_orbit_file(_located(folder, name), wanted)
    except InputError as error:
        problems.append(Problem("initial.file", str(error)))
        return []
    if wanted is not None and abs(wanted - found.utc) > SAME_INSTANT:
        fix = "remove it, since the file gives the epoch"
        problems.append(
            Problem("epoch", f"is not the time of the state in initial.file, {found.utc:%Y-%m-%dT%H:%M:%S.%f}Z; {fix}")
        )
    tree["initial"] = {"position_km": found.state[:3].tolist(), "velocity_km_s": found.state[3:].tolist()}
    if wanted is not None or "epoch" not in tree:
        tree["epoch"] = found.utc
    if found.mass_kg is not None and isinstance(tree.setdefault("spacecraft", {}), dict):
        tree["spacecraft"].setdefault("mass_kg", found.mass_kg)
    return found.warnings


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
