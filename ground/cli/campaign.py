"""`ionhelm campaign`"""

import argparse
import contextlib
import sys
import threading

from ground.campaign.folder import REPORT, CampaignFolder
from ground.campaign.running import defined, fly
from ground.campaign.sweeps import sweep_of
from ground.cli import status
from ground.cli.scenario_options import scenario_from
from ground.cli.terminal import on_interrupt, print_json, print_table, print_text, progress_bar
from ground.workers import workers
from hil.notice import explain_compiling


def main(options: argparse.Namespace) -> int:
    sweeps, stop = [sweep_of(text) for text in options.sweep or []], threading.Event()
    campaign = defined(scenario_from(options), options.runs, sweeps, options.nominal, options.seed)
    with (
        workers(options.workers, options.scheduler) as pool,
        contextlib.closing(CampaignFolder(options.out, campaign)) as folder,
    ):
        print(
            f"{'Resuming after run ' + str(folder.done) if folder.done else 'Saving'} in {folder.path}", file=sys.stderr
        )
        with explain_compiling(), on_interrupt(stop.set), progress_bar() as report:
            result = fly(campaign, folder, pool, not options.scheduler, stop.is_set, report)

    if options.json:
        print_json(result.summary())
    else:
        print_text(repr(result))
        for table in result.tables():
            print()
            print_table(table)
        print()
        print_text(f"Report: {folder.path / REPORT}")
    if folder.done < campaign.runs:
        print(
            f"ionhelm: stopped by the user. To go on, give the same command with --out {folder.path}", file=sys.stderr
        )
        return status.INTERRUPTED
    return status.DONE if result.summary()["arrived"] else status.NOT_ARRIVED
