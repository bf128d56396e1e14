"""`ionhelm bench`"""

import argparse
import contextlib

from ground.bench.figures import machine, measurements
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
    figures = {}
    with contextlib.suppress(KeyboardInterrupt), progress_bar() as report:  # What has been measured is still shown.
        for done, measurement in enumerate(wanted):
            report(done / len(wanted), measurement.label)
            figures[measurement.key] = measurement.measure()
    exit_status = status.DONE if len(figures) == len(wanted) else status.INTERRUPTED
    if options.json:
        print_json({"machine": machine(), **figures})
        return exit_status
    print_text(machine())
    print()
    measured = zip(wanted, figures.values(), strict=False)
    rows = [(m.label, f"{value:,.{m.decimals}f} {m.unit}", *m.verdict(value)) for m, value in measured]
    print_table([("", "Measured", "Goal", ""), *rows])
    return exit_status
