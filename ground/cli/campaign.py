"""`ionhelm campaign`"""

import argparse
import contextlib
import json
import sys
import threading

from ground.campaign.definition import Campaign
from ground.campaign.dispatch import rows_of
from ground.campaign.folder import REPORT, SUMMARY, CampaignFolder
from ground.campaign.page import campaign_page
from ground.campaign.statistics import Tally
from ground.campaign.sweeps import sweep_of
from ground.campaign.tables import headline, spread_table, sweep_table
from ground.cli import status
from ground.cli.scenario_options import scenario_from
from ground.cli.terminal import on_interrupt, print_json, print_table, print_text, progress_bar
from ground.errors import InputError
from ground.loop.closed_loop import ClosedLoop
from ground.workers import workers
from hil.notice import explain_compiling


def main(options: argparse.Namespace) -> int:
    campaign = _campaign(options)
    stop = threading.Event()
    with (
        workers(options.workers, options.scheduler) as pool,
        contextlib.closing(CampaignFolder(options.out, campaign)) as folder,
    ):
        print(
            f"{'Resuming after run ' + str(folder.done) if folder.done else 'Saving'} in {folder.path}", file=sys.stderr
        )
        if not options.scheduler and folder.done < campaign.runs:
            with explain_compiling():  # Once here, and not in every worker.
                ClosedLoop(campaign.nominal(1))
        with on_interrupt(stop.set), progress_bar() as report:
            for row in rows_of(campaign, folder.done + 1, pool, stop.is_set):
                folder.add(row)
                report(folder.done / campaign.runs, f"run {folder.done:,} of {campaign.runs:,}")
        tally = Tally(campaign, folder.rows())
        summary = tally.summary()
        folder.write(SUMMARY, json.dumps(summary, indent=2, allow_nan=False) + "\n")
        folder.write(REPORT, campaign_page(summary, tally, list(campaign.sweeps)))

    if options.json:
        print_json(summary)
    else:
        print_text(f"{campaign.name}: {headline(summary)}")
        for table in filter(None, (spread_table(summary), sweep_table(summary))):
            print()
            print_table(table)
        print()
        print_text(f"Report: {folder.path / REPORT}")
    if folder.done < campaign.runs:
        print(
            f"ionhelm: stopped by the user. To go on, give the same command with --out {folder.path}", file=sys.stderr
        )
        return status.INTERRUPTED
    return status.DONE if summary["arrived"] else status.NOT_ARRIVED


def _campaign(options: argparse.Namespace) -> Campaign:
    scenario = scenario_from(options)
    sweeps = [sweep_of(text) for text in options.sweep or []]
    named = {"guidance.law" if key == "law" else key: values for key, values in sweeps}
    if len(named) < len(sweeps):
        raise InputError("a key is swept twice; give its values in one --sweep")
    plan = None if scenario.plan is None else json.loads(scenario.plan.text())
    samples = options.runs or (1 if options.nominal else 100)
    campaign = Campaign(scenario.name, scenario.text, plan, named, options.seed, samples, not options.nominal)
    campaign.check()
    return campaign
