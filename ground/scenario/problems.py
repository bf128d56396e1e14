"""What is wrong with a scenario, in words that say how to put it right."""

import difflib
from collections.abc import Iterable
from typing import NamedTuple

from ground.errors import InputError


class Problem(NamedTuple):
    key: str
    message: str


class ScenarioError(InputError):
    """A scenario that cannot be flown. The message lists every mistake found, each with its key and its fix."""

    def __init__(self, source: str, problems: Iterable[Problem]) -> None:
        self.source = source
        self.problems = list(problems)
        lines = [f"{key}: {message}" if key else message for key, message in self.problems]
        super().__init__(
            f"{source}: " + (lines[0] if len(lines) == 1 else "\n  ".join([f"{len(lines)} mistakes", *lines]))
        )

    def __reduce__(self) -> tuple[type, tuple[str, list[Problem]]]:
        return type(self), (self.source, self.problems)


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that `word` most likely meant. A key without its unit counts as a match."""
    choices = list(choices)
    matches = [choice for choice in choices if choice.startswith(word + "_")]
    return next(iter(matches or difflib.get_close_matches(word, choices, n=1, cutoff=cutoff)), None)
