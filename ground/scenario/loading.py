"""`load_scenario`: from a file or a bundled name to a checked scenario."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ground.errors import InputError
from ground.scenario.checks import cross_check
from ground.scenario.editing import change, toml_of
from ground.scenario.explain import explain
from ground.scenario.library import bundled, bundled_path
from ground.scenario.orbits import initial_state, target_of
from ground.scenario.planned import with_plan_file
from ground.scenario.problems import Problem, ScenarioError
from ground.scenario.resolved import Scenario
from ground.scenario.schema import FORMAT_VERSION, ScenarioFile
from ground.scenario.text import parse_toml, read_text
from ground.truth.timescales import Epoch


def load_scenario(
    source: str | os.PathLike[str],
    *,
    law: str | None = None,
    plan: str | os.PathLike[str] | None = None,
    changes: Mapping[str, Any] | None = None,
) -> Scenario:
    """Read a TOML file, or the bundled scenario of that name. Raises `ScenarioError`, which lists the mistakes.

    `law` replaces the file's `guidance.law`, and `changes` any keys, by dotted name. `plan` is a file from
    `ionhelm plan`, to fly the scenario by.
    """
    given = os.fspath(source)
    path = Path(given)
    # A folder of results may well be named after its scenario, and must not hide it.
    if not os.path.exists(given) or (path.is_dir() and given in bundled()):  # noqa: PTH110 - never raises
        path = bundled_path(given)
    scenario = parse_scenario(read_text(path), given, name=path.stem, law=law, changes=changes)
    return scenario if plan is None else with_plan_file(scenario, Path(plan), law)


def parse_scenario(
    text: str, source: str, *, name: str, law: str | None = None, changes: Mapping[str, Any] | None = None
) -> Scenario:
    """Where it is changed, the scenario's text is written anew, so that it can be flown again as it stands."""
    tree = parse_toml(text, source)
    changes = dict(changes or {}) | ({} if law is None else {"guidance.law": law})
    for key, value in changes.items():
        try:
            change(tree, key, value)
        except InputError as error:
            raise ScenarioError(source, [Problem("", str(error))]) from None
    if str(version := tree.get("format_version", FORMAT_VERSION)) not in (f"{FORMAT_VERSION}", f"{FORMAT_VERSION}.0"):
        fix = f"this ionhelm reads version {FORMAT_VERSION}, so upgrade it or correct the number"
        raise ScenarioError(source, [Problem("format_version", f"is {version}; {fix}")])
    try:
        keys = ScenarioFile.model_validate(tree)
    except ValidationError as error:
        raise ScenarioError(source, explain(error)) from None

    problems: list[Problem] = []
    start = initial_state(keys.initial, problems)
    target = None if keys.target is None else target_of(keys.target, problems)
    problems.extend(cross_check(keys, start, target))
    if problems or start is None:
        raise ScenarioError(source, problems)
    start.flags.writeable = False
    return Scenario(
        name=keys.name or name,
        source=source,
        text=toml_of(tree) if changes else text,
        epoch=Epoch.of(keys.epoch),
        spacecraft=keys.spacecraft,
        engines=tuple(keys.engine),
        battery=keys.battery,
        initial_state=start,
        target=target,
        tolerance=keys.tolerance,
        limits=keys.limits,
        environment=keys.environment,
        guidance=keys.guidance,
        burns=keys.burns,
        monitors=keys.monitors,
        faults=keys.faults,
        dispersions=keys.dispersions,
        commands=tuple(sorted(keys.command, key=lambda command: command.at_s)),
    )
