"""The desktop side: scenarios, the truth model, the closed loop, reports and the command line."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ground.console.client import ConsoleClient
    from ground.loop.result import Result
    from ground.scenario.loading import load_scenario
    from ground.scenario.problems import ScenarioError
    from ground.scenario.resolved import Scenario
    from ground.simulation import simulate

__all__ = ["ConsoleClient", "Result", "Scenario", "ScenarioError", "load_scenario", "simulate"]

# Loaded on first use, so that `ionhelm --help` does not wait for numba.
_HOMES = {
    "ConsoleClient": "ground.console.client",
    "Result": "ground.loop.result",
    "Scenario": "ground.scenario.resolved",
    "ScenarioError": "ground.scenario.problems",
    "load_scenario": "ground.scenario.loading",
    "simulate": "ground.simulation",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ground' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)
