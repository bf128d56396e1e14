"""The scenario that a command line names."""

import argparse

from ground.cli.terminal import warn
from ground.scenario.editing import assignment, value_of
from ground.scenario.loading import load_scenario
from ground.scenario.resolved import Scenario


def scenario_from(options: argparse.Namespace, quietly: bool = False) -> Scenario:
    """With `--set`, `--law` and `--plan`. `quietly` leaves its warnings to the caller."""
    changes = {key: value_of(value) for key, value in (assignment(text, "--set") for text in options.set or [])}
    law, plan = getattr(options, "law", None), getattr(options, "plan", None)
    scenario = load_scenario(options.scenario, law=law, plan=plan, changes=changes)
    for warning in () if quietly else scenario.warnings:
        warn(warning)
    return scenario
