"""The options of `ionhelm plan`."""

import argparse
from pathlib import Path

from ground.cli.options import add_scenario, add_workers, new_command, number, whole
from ground.ranges import COUNTS, STAGES, WORDS


def add_methods(plan: argparse.ArgumentParser) -> None:
    methods = plan.add_subparsers(dest="method", metavar="METHOD", required=True)

    def method(name: str, summary: str) -> argparse.ArgumentParser:
        sub = new_command(methods, name, summary)
        add_scenario(sub)
        sub.add_argument("--out", type=Path, metavar="FILE", help="where to save it (default: NAME-METHOD.json)")
        sub.add_argument("--overwrite", action="store_true", help="replace FILE")
        add_workers(sub, cluster=name == "gains")
        return sub

    def deadline(sub: argparse.ArgumentParser) -> None:
        words = "the least propellant within so many days, in place of the least time"
        sub.add_argument("--deadline", dest="deadline_days", type=number(0.01, 3650), metavar="DAYS", help=words)

    optimal = method("optimal", "the least time, or the least propellant by a deadline; the usual choice")
    deadline(optimal)
    optimal.add_argument("--stage", type=str.lower, choices=STAGES, help="stop after this stage (default: the last)")

    gains = method("gains", "tune a law's gains by particle swarm")
    gains.add_argument("--law", metavar="L", help="blend, lyapunov or qlaw, in place of the scenario's")
    gains.add_argument("--schedule", type=str.lower, choices=WORDS["schedule"], help="the blend's gains vary with this")
    gains.add_argument("--nodes", type=whole(*COUNTS["nodes"]), metavar="N", help="how many nodes those gains have (3)")
    gains.add_argument("--particles", type=whole(*COUNTS["particles"]), metavar="N", help="the swarm's size (75)")
    gains.add_argument("--generations", type=whole(*COUNTS["generations"]), metavar="N", help="its iterations (100)")
    deadline(gains)

    revs = method("revs", "optimise the steering one revolution at a time")
    kinds = "I (default) steers on energy and eccentricity, II on energy and momentum"
    revs.add_argument("--objective", type=str.upper, choices=WORDS["objective"], help=kinds)

    method("burns", "place a chemical engine's finite burns")
