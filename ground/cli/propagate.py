"""`ionhelm propagate`"""

import argparse
from dataclasses import asdict

from ground.cli import status
from ground.cli.scenario_options import scenario_from
from ground.cli.terminal import print_json, print_table, print_text, progress_bar
from ground.loop.coast import Coast
from hil.notice import explain_compiling


def main(options: argparse.Namespace) -> int:
    scenario = scenario_from(options)
    with explain_compiling():
        coast = Coast(scenario, options.days)
    with progress_bar() as report:
        result = coast.fly(lambda days: report(days / options.days, f"day {days:.0f}"))
    if options.json:
        print_json(asdict(result))
    else:
        ending = "" if result.outcome == "done" else f", ending in {result.outcome}"
        print_text(f"{scenario.name}: coasted for {result.days:g} days{ending}.")
        print()
        rows = [
            (key, " ".join(f"{number:.10g}" for number in (value if isinstance(value, list) else [value])))
            for key, value in asdict(result.final).items()
        ]
        rows.append(("frame", "GCRF"))
        rows.append(("min_altitude_km", f"{result.min_altitude_km:.3f}"))
        print_table([*rows, ("eclipses", f"{len(result.eclipses_s)}, {result.eclipse_days:.4f} days in all")])
    return status.DONE if result.outcome == "done" else status.NOT_ARRIVED
