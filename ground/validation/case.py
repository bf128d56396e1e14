"""One figure to be flown and judged."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ground.scenario.resolved import Scenario


@dataclass(frozen=True)
class Case:
    name: str
    source: str
    published: float
    limits: tuple[float, float]
    """Ours agrees if it is between these."""
    load: Callable[[], Scenario]
    method: str | None = None
    """The planner; None for the scenario's own law."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    measure: str = "days"
    """A key of the result."""
    erratum: str = ""
    """Why the published figure cannot be right."""
    quick: bool = False
