"""`load_scenario`: from a file or a bundled name to a checked scenario."""

import contextlib
import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ground.errors import InputError
from ground.scenario.checks import check_inclined_operation, check_keeping, check_target, cross_check
from ground.scenario.deadline import unused_thresholds
from ground.scenario.editing import change, plain, toml_of
from ground.scenario.explain import explain
from ground.scenario.library import bundled, bundled_path
from ground.scenario.orbits import target_of
from ground.scenario.own_law import use_own_law
from ground.scenario.phase_keys import in_phase, limits_for, phases_in
from ground.scenario.phases import phases_of
from ground.scenario.planned import with_plan_file
from ground.scenario.problems import Problem, ScenarioError
from ground.scenario.radiation import unused_radiation_keys
from ground.scenario.relocation import with_its_deadline
from ground.scenario.resolved import Scenario
from ground.scenario.schema import FORMAT_VERSION, OWN, Environment, Initial, ScenarioFile, TargetKeys
from ground.scenario.start import initial_state, start_frame
from ground.scenario.text import parse_toml, read_text
from ground.scenario.times import with_seconds, with_start_seconds
from ground.scenario.trim import trimmed_start
from ground.scenario.values import instant
from ground.scenario.weather import WEATHER_KEY, read_rows, standing_alone, weather_of, weather_warnings
from ground.truth.timescales import Epoch
from hil.own_law.source import OwnLaw, read_law

_FROM_A_FILE = ("epoch", "spacecraft", "spacecraft.mass_kg")
_ANY_EPOCH = Epoch.of(datetime(2000, 1, 1, tzinfo=UTC))


def load_scenario(
    source: str | os.PathLike[str] | Mapping[str, Any],
    *,
    law: str | os.PathLike[str] | None = None,
    plan: str | os.PathLike[str] | None = None,
    changes: Mapping[str, Any] | None = None,
) -> Scenario:
    """Read a TOML file, a bundled scenario or a mapping. `ground.load_scenario` describes the arguments."""
    own_law, law = law_named(law)
    if isinstance(source, Mapping):
        text, given, path = toml_of(plain(source)), "the mapping", Path("scenario")
    else:
        path = Path(given := os.fspath(source))
        # A folder of results may well be named after its scenario, and must not hide it.
        if not os.path.exists(given) or (path.is_dir() and given in bundled()):  # noqa: PTH110 - never raises
            path = bundled_path(given)
        text = read_text(path)
    scenario = parse_scenario(text, given, name=path.stem, law=law, changes=changes, folder=path.parent)
    scenario = replace(scenario, own_law=own_law)
    scenario = scenario if plan is None else with_plan_file(scenario, Path(plan), law)
    if own_law:
        use_own_law(scenario)
        scenario = replace(scenario, warnings=(*scenario.warnings, *_warnings_of(own_law)))
    return scenario


def law_named(law: str | os.PathLike[str] | None) -> tuple[OwnLaw | None, str | None]:
    """The source, if it is a file, and the value of `guidance.law`."""
    if law is None or (isinstance(law, str) and not law.lower().endswith(".py")):
        return None, law
    return read_law(Path(law)), OWN


def parse_scenario(
    text: str,
    source: str,
    *,
    name: str,
    law: str | None = None,
    changes: Mapping[str, Any] | None = None,
    folder: Path = Path(),
) -> Scenario:
    """Where it is changed or names a file, its text is written anew, so that it stands alone."""
    problems: list[Problem] = []
    tree = parse_toml(text, source, problems)
    changes = {key: plain(value) for key, value in (changes or {}).items()} | (
        {} if law is None else {"guidance.law": law}
    )
    for key, value in changes.items():
        try:
            change(tree, key, value)
        except InputError as error:
            problems.append(Problem("", str(error)))
    if str(version := tree.get("format_version", FORMAT_VERSION)) not in (f"{FORMAT_VERSION}", f"{FORMAT_VERSION}.0"):
        fix = f"this ionhelm reads version {FORMAT_VERSION}, so upgrade it or correct the number"
        raise ScenarioError(source, [Problem("format_version", f"is {version}; {fix}")])
    warnings, has_file = [], isinstance(tree.get("initial"), dict) and "file" in tree["initial"]
    if has_file:
        from ground.scenario.orbit_files.initial import take_orbit_file

        warnings = take_orbit_file(tree, Path() if "initial.file" in changes else folder, problems)
    unread_file = any(problem.key == "initial.file" for problem in problems)
    try:
        keys = ScenarioFile.model_validate(tree | _timed(tree, problems))
    except ValidationError as error:
        # What the file would have given is not missing as well.
        problems += [
            p for p in explain(error) if not (unread_file and p.key in _FROM_A_FILE and "missing" in p.message)
        ]
        raise ScenarioError(source, problems + _in_the_sound_tables(tree, unread_file)) from None
    if unread_file:
        raise ScenarioError(source, problems)

    epoch = Epoch.of(keys.epoch)
    start = initial_state(keys.initial, epoch, keys.environment, problems)
    first, *later = phases = phases_in(keys, epoch, start, problems)
    limits = limits_for(keys, phases, problems)
    problems.extend(cross_check(keys.model_copy(update={"tolerance": first.tolerance}), start, first.target))
    for number, phase in enumerate(later, start=2):
        if phase.target is not None and keys.phase[number - 1].target is not None:
            problems.extend(in_phase(number, problem) for problem in check_target(keys, phase.target))
    weather_rows = read_rows(keys, Path() if WEATHER_KEY in changes else folder, problems)
    if problems or start is None:
        raise ScenarioError(source, problems)
    warnings += weather_warnings(keys)
    if weather_rows:
        tree["environment"]["space_weather"] = standing_alone(weather_rows, keys.epoch.date())
    scenario = Scenario(
        name=keys.name or name,
        source=source,
        text=toml_of(tree) if changes or has_file or weather_rows else text,
        epoch=epoch,
        spacecraft=keys.spacecraft,
        engines=tuple(keys.engine),
        array=keys.array,
        battery=keys.battery,
        initial_state=start,
        start_frame=start_frame(keys.initial),
        phase_name=first.name,
        target=first.target,
        tolerance=first.tolerance,
        keeping=first.keeping,
        later_phases=tuple(later),
        limits=limits,
        attitude=keys.attitude,
        environment=keys.environment,
        weather=weather_of(keys, weather_rows),
        weather_rows=weather_rows,
        guidance=first.guidance,
        burns=keys.burns,
        navigation=keys.navigation,
        monitors=keys.monitors,
        faults=keys.faults,
        dispersions=keys.dispersions,
        warnings=(*warnings, *unused_radiation_keys(keys), *unused_thresholds(keys.guidance)),
        stations=tuple(keys.station),
        commands=tuple(sorted(keys.command, key=lambda command: command.at_s)),
    )
    scenario = with_its_deadline(scenario)
    if problems := list(_in_each_phase(scenario)):
        raise ScenarioError(source, problems)
    if keys.initial.elements == "mean":
        scenario = replace(scenario, initial_state=trimmed_start(scenario))
    scenario.initial_state.flags.writeable = False
    return scenario


def _in_each_phase(scenario: Scenario) -> Iterator[Problem]:
    for number, phase in enumerate(phases_of(scenario), start=1):
        for problem in (*check_keeping(phase), *check_inclined_operation(phase.initial_state, phase.target)):
            yield in_phase(number, problem) if phase.phase_name else problem
    if scenario.later_phases and scenario.has_only_burns:
        yield Problem("phase[2]", "needs an engine that is not flown in [burns]; add a second")


def _timed(tree: dict[str, Any], problems: list[Problem]) -> dict[str, Any]:
    """The commands and the storms, with their times in seconds. A bad epoch is reported elsewhere."""
    try:
        epoch = Epoch.of(instant(tree.get("epoch")))
    except ValueError:
        epoch = _ANY_EPOCH
    return {
        "command": with_seconds(tree.get("command", []), epoch, problems),
        "storm": with_start_seconds(tree.get("storm", []), epoch, problems),
    }


def _in_the_sound_tables(tree: dict[str, Any], unread_file: bool) -> list[Problem]:
    """The mistakes that lie between the keys of an orbit, though another table has mistakes of its own."""
    problems: list[Problem] = []
    with contextlib.suppress(ValidationError):
        if not unread_file:
            initial_state(Initial.model_validate(tree.get("initial")), _ANY_EPOCH, Environment(), problems)
    with contextlib.suppress(ValidationError):
        target_of(TargetKeys.model_validate(tree.get("target")), problems)
    return problems


def _warnings_of(law: OwnLaw) -> list[str]:
    from hil.own_law.loading import ready_law  # Only a scenario with a law of its own waits for the translator.

    return [warning] if (warning := ready_law(law).warning) else []
