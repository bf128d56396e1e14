"""`ionhelm bench`"""

import argparse
import contextlib
import math

from ground.bench.figures import Measurement, machine, measurements
from ground.cli import status
from ground.cli.terminal import print_json, print_table, print_text, progress_bar
from ground.errors import InputError
from ground.loop.closed_loop import ClosedLoop
from ground.scenario.loading import load_scenario
from hil.notice import explain_compiling


def main(options: argparse.Namespace) -> int:
    wanted = [found for found in measurements(options.quick) if found.key.startswith(tuple(options.names) or "")]
    if not wanted:
        raise InputError(
            f"no figure begins with that; they are {', '.join(found.key for found in measurements(False))}"
        )
    with explain_compiling():
        ClosedLoop(load_scenario("gto-geo"))
    figures: dict[str, float] = {}
    try:
        with contextlib.suppress(KeyboardInterrupt), progress_bar() as report:
            for done, measurement in enumerate(wanted):
                report(done / len(wanted), measurement.label)
                figures[measurement.key] = measurement.measure()
    finally:  # However it ends, what has been measured is shown.
        if options.json:
            print_json({"machine": machine()} | {key: None if math.isnan(x) else x for key, x in figures.items()})
        else:
            _print_table(wanted, figures)
    return status.DONE if len(figures) == len(wanted) else status.INTERRUPTED


def _print_table(wanted: list[Measurement], figures: dict[str, float]) -> None:
    print_text(machine())
    print()
    measured = zip(wanted, figures.values(), strict=False)
    rows = [(m.label, f"{value:,.{m.decimals}f} {m.unit}", *m.verdict(value)) for m, value in measured]
    print_table([("", "Measured", "Goal", ""), *rows])
