"""What the commands' parsers share."""

import argparse
import math
from collections.abc import Callable
from typing import Any

SCENARIO = "a TOML file, or the name of a bundled scenario"


def number(low: float, high: float) -> Callable[[str], float]:
    return _within(float, "a number", low, high)


def whole(low: int, high: int) -> Callable[[str], int]:
    return _within(int, "a whole number", low, high)


def _within(kind: type, name: str, low: float, high: float) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"is {text}; give {name} from {low:g} to {high:g}")
        return value

    return parse


def new_command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:
    sub: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    sub.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    return sub
