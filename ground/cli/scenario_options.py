"""The scenario that a command line names."""

import argparse

from ground.scenario.editing import assignment, value_of
from ground.scenario.loading import load_scenario
from ground.scenario.resolved import Scenario


def scenario_from(options: argparse.Namespace) -> Scenario:
    """With `--set`, and with `--law` and `--plan` where the command has them."""
    changes = {key: value_of(value) for key, value in (assignment(text, "--set") for text in options.set or [])}
    law, plan = getattr(options, "law", None), getattr(options, "plan", None)
    return load_scenario(options.scenario, law=law, plan=plan, changes=changes)
