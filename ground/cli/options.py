"""What the commands' parsers share."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ground.errors import InputError
from ground.ranges import (
    AIMS,
    CCSDS_VERSIONS,
    COUNTS,
    EXPORT_FRAMES,
    PREDICTION_DAYS,
    RADII_M,
    USUAL_AIM,
    USUAL_DAYS,
    USUAL_FLIGHTS,
)
from hil.transports.address import FORMS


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


def add_scenario(sub: argparse.ArgumentParser, flown: bool = False, optional: bool = False) -> None:
    sub.add_argument(
        "scenario",
        metavar="SCENARIO",
        nargs="?" if optional else None,
        help="a TOML file, or the name of a bundled scenario",
    )
    sub.add_argument("--set", action="append", metavar="KEY=VALUE", help="change a key, as in spacecraft.mass_kg=1200")
    if flown:
        sub.add_argument("--law", metavar="L", help="lyapunov, qlaw, blend, ruggiero, optimal, or your own FILE.py")
        sub.add_argument("--plan", type=Path, metavar="FILE", help="fly this plan, from `ionhelm plan`")


def add_workers(sub: argparse.ArgumentParser, cluster: bool) -> None:
    sub.add_argument("--seed", type=whole(*COUNTS["seed"]), default=0, metavar="S", help="the random seed (0)")
    sub.add_argument("--workers", type=whole(*COUNTS["workers"]), metavar="N", help="how many cores to use (all)")
    if cluster:
        sub.add_argument("--scheduler", metavar="ADDRESS", help="use this Dask cluster in place of local cores")


def add_flight(sub: argparse.ArgumentParser, link: str, optional: bool = False) -> None:
    """What to fly, on which link, and where to save it. Where that is `optional`, no link is filled in."""
    add_scenario(sub, flown=True, optional=optional)
    sub.add_argument(
        "--link",
        default=None if optional else link,
        help=f"inproc; zmq or serial, with a local board; {FORMS} (default: {link})",
    )
    sub.add_argument("--keys", type=Path, metavar="DIR", help="from `ionhelm keys`, for a board that has them")
    sub.add_argument("--take-over", action="store_true", help="replace a mission that is still live on the board")
    sub.add_argument("--out", type=Path, metavar="DIR", help="where to save the run (default: a new folder in runs/)")


def add_messages(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("files", type=Path, nargs="+", metavar="FILE.cdm", help="in KVN, XML or Space-Track's JSON")
    add_radius(sub)


def add_aim(sub: argparse.ArgumentParser) -> None:
    aim = f"the probability of collision to get under ({USUAL_AIM:g})"
    sub.add_argument("--probability", type=number(*AIMS), default=USUAL_AIM, metavar="P", help=aim)


def add_radius(sub: argparse.ArgumentParser) -> None:
    radius = "the combined hard-body radius, in place of each message's own"
    sub.add_argument("--radius-m", type=number(*RADII_M), metavar="R", help=radius)


def add_message_form(sub: Any, messages: str) -> None:
    sub.add_argument("--frame", type=str.upper, choices=EXPORT_FRAMES, help=f"the frame of {messages} (GCRF)")
    versions = "the version (2.0); GMAT needs 1.0, and --frame EME2000"
    sub.add_argument("--ccsds-version", metavar="|".join(sorted(CCSDS_VERSIONS)), help=versions)


def add_prediction(sub: Any) -> None:
    sub.add_argument("--days", type=number(*PREDICTION_DAYS), metavar="N", help=f"how far ahead ({USUAL_DAYS:g})")
    add_message_form(sub, "the states")
    flights = f"the dispersed flights that make the covariance ({USUAL_FLIGHTS})"
    sub.add_argument("--flights", type=whole(*COUNTS["flights"]), metavar="N", help=flights)
    sub.add_argument("--seed", type=whole(*COUNTS["seed"]), metavar="S", help="their random seed (0)")


def keyed(words: list[str]) -> dict[str, Any]:
    """From words of the form NAME=VALUE."""
    pairs = [word.partition("=") for word in words]
    if odd := [key for key, equals, _ in pairs if not equals]:
        raise InputError(f"{odd[0]} has no value; write each argument as NAME=VALUE")
    if len({key for key, _, _ in pairs}) < len(pairs):
        raise InputError("an argument is given twice; keep one")
    return {key: value for key, _, value in pairs}
