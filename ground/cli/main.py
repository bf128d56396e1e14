"""Parses the command line, and loads only the command that was asked for."""

import argparse
import importlib
import json
import os
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ground.cli import status
from ground.cli.console_options import add_console_commands
from ground.cli.options import (
    add_aim,
    add_flight,
    add_message_form,
    add_messages,
    add_prediction,
    add_scenario,
    add_workers,
    new_command,
    number,
    whole,
)
from ground.cli.plan_options import add_methods
from ground.errors import InputError, PlanningError
from ground.library import targets
from ground.ranges import COUNTS, EXPORTS, USUAL_DAYS, USUAL_FLIGHTS
from hil import scheduling
from hil.board import command as board
from hil.errors import LinkError, SetupError
from hil.transports.address import FORMS


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib import metadata  # It is slow to load, and --help is to be quick.

        print(f"ionhelm {metadata.version('ionhelm')}")
        parser.exit()


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ionhelm",
        description="Onboard guidance for electric propulsion. Start with: ionhelm run gto-geo",
        epilog="Exit status: 0 done or arrived, 1 ran but did not arrive, 2 bad input, 3 link failure.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    command = partial(new_command, commands)

    run = command("run", "fly a scenario in closed loop, and write its report")
    add_flight(run, "inproc")
    run.add_argument("--row", type=whole(1, 10**6), metavar="N", help="SCENARIO is a campaign's folder: fly its run N")
    again = "on each of these days, make an optimal plan from the present state and upload it"
    run.add_argument("--replan", type=number(0, 3650), nargs="+", metavar="DAY", help=again)
    run.add_argument("--timeout", type=number(0.1, 86400), metavar="S", help="how long to wait for a silent board (60)")
    run.add_argument("--overwrite", action="store_true", help="replace an earlier run in DIR")
    run.add_argument("--every-step", action="store_true", help="also write steps.csv")
    exports = "also write these CCSDS messages, or the charts as pictures"
    run.add_argument("--export", type=str.lower, nargs="+", action="extend", choices=EXPORTS, help=exports)
    add_message_form(run, "the exported CCSDS messages")

    pace = "pace the loop by the wall clock, FACTOR times as fast (default 1); a late command is a miss"
    run.add_argument("--realtime", type=number(1e-3, 1e9), nargs="?", const=1.0, metavar="FACTOR", help=pace)
    scheduling.add_options(run)

    add_scenario(command("check", "show a scenario as it is understood, with an estimate"), flown=True)

    summary = "optimise a mission on the ground, for `run --plan` to fly"
    add_methods(commands.add_parser("plan", help=summary, description=summary, allow_abbrev=False))

    campaign = command("campaign", "fly Monte Carlo runs and parameter sweeps")
    add_scenario(campaign, flown=True)
    campaign.add_argument("--runs", type=whole(*COUNTS["runs"]), metavar="N", help="at each point of the sweep (100)")
    sweep = "KEY=A,B,C or KEY=FROM..TO/STEP, as in epoch=2027-01-01..2027-12-31/30; several make a grid"
    campaign.add_argument("--sweep", action="append", metavar="KEY=VALUES", help=sweep)
    campaign.add_argument("--nominal", action="store_true", help="with no dispersions, and so one run at each point")
    campaign.add_argument("--out", type=Path, metavar="DIR", help="where to save it; an unfinished one there goes on")
    add_workers(campaign, cluster=True)

    compare = command("compare", "fly every law on one scenario")
    add_scenario(compare)
    compare.add_argument("--law", metavar="FILE.py", help="a law of your own, to fly beside them")
    trade = "fly qlaw instead, at each of these coasting thresholds"
    compare.add_argument("--effectivity", type=number(0, 0.99), nargs="+", metavar="X", help=trade)
    compare.add_argument("--out", type=Path, metavar="DIR", help="where to save it (default: a new folder in runs/)")
    compare.add_argument("--overwrite", action="store_true", help="replace an earlier comparison in DIR")

    propagate = command("propagate", "coast with the truth model")
    add_scenario(propagate)
    propagate.add_argument("--days", type=number(0, 3650), required=True, metavar="N", help="how long to coast")

    scenarios = command("scenarios", "list the bundled scenarios, or print or copy one")
    scenarios.add_argument("name", metavar="NAME", nargs="?", help="the scenario to print")
    scenarios.add_argument("--out", type=Path, metavar="FILE", help="copy it to a new file")

    command("schema", "print the scenario file's JSON Schema, for an editor")

    add_console_commands(commands)

    predict = command("predict", "write the planned path with its covariance, as an OEM for screening")
    add_scenario(predict, flown=True)
    add_prediction(predict)
    predict.add_argument("--out", type=Path, required=True, metavar="FILE.oem", help="where to write it")
    predict.add_argument("--overwrite", action="store_true", help="replace that file")
    predict.set_defaults(days=USUAL_DAYS, flights=USUAL_FLIGHTS, seed=0)

    add_messages(command("conjunction", "give the miss and the probability of collision of conjunction messages"))

    avoid = command("avoid", "find the cheapest manoeuvre that avoids some conjunctions, and prove it by flying it")
    add_scenario(avoid, flown=True)
    add_messages(avoid)
    add_aim(avoid)
    avoid.add_argument("--out", type=Path, metavar="FILE.toml", help="where to write the scenario with its commands")
    avoid.add_argument("--overwrite", action="store_true", help="replace that file")

    commands.add_parser("board", help=board.SUMMARY)

    ping = command("ping", "try the link to a running board, and report its round trip and errors")
    ping.add_argument("url", metavar="URL", help=FORMS)
    ping.add_argument("--count", type=whole(1, 10**6), default=200, metavar="N", help="how many packets to send (200)")
    ping.add_argument(
        "--timeout", type=number(0.01, 60), default=1.0, metavar="S", help="how long to wait for each (1)"
    )
    ping.add_argument("--keys", type=Path, metavar="DIR", help="from `ionhelm keys`, for a board that has them")

    library = command("library", "write guidance as C99 source, and build it for a flight computer")
    library.add_argument("--target", type=str.lower, choices=targets.NAMES, default="host", help="the machine (host)")
    library.add_argument("--law", type=Path, metavar="FILE.py", help="a law of your own, to build in")
    library.add_argument("--out", type=Path, required=True, metavar="DIR", help="where to put it and its header")

    image = command("image", "write the parameter table and the plan as the images that a board takes")
    add_scenario(image, flown=True)
    image.add_argument("--out", type=Path, required=True, metavar="DIR", help="where to put table.bin and plan.bin")

    keys = command("keys", "make the keys that let a board listen beyond loopback")
    keys.add_argument("folder", type=Path, metavar="DIR", help="where to put them")

    validate = command("validate", "fly published cases and our baselines, and compare the results")
    validate.add_argument("names", metavar="NAME", nargs="*", help="only the cases whose names begin with this")
    validate.add_argument("--all", action="store_true", help="every case, in place of the quick ones; several minutes")

    bench = command("bench", "measure speed on this machine")
    bench.add_argument("names", metavar="NAME", nargs="*", help="only the figures whose keys begin with this")
    bench.add_argument("--quick", action="store_true", help="only the step, the loop, the links and the board")
    return parser


def main(arguments: Sequence[str]) -> int:
    if arguments[:1] == ["board"]:
        return board.main(arguments[1:])
    options = build_parser().parse_args(arguments or ["--help"])
    try:
        exit_status: int = importlib.import_module(f"ground.cli.{options.command}").main(options)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return status.INTERRUPTED
    except BrokenPipeError:  # The reader has all it wants. Without this, Python complains again on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return status.DONE
    except PlanningError as error:
        print(f"ionhelm: no plan: {error}", file=sys.stderr)
        if options.json:
            print(json.dumps({"outcome": "no_plan", "reason": str(error)}))
        return status.NOT_ARRIVED
    except (InputError, SetupError, OSError, LinkError) as error:
        print(f"ionhelm: {error}", file=sys.stderr)
        return status.LINK_FAILURE if isinstance(error, LinkError) else status.BAD_INPUT
    return exit_status
