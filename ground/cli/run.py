"""`ionhelm run`"""

import argparse
import contextlib
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from ground.cli import status
from ground.cli.scenario_options import scenario_from
from ground.cli.terminal import on_interrupt, print_json, print_table, print_text, progress_bar, warn
from ground.errors import InputError
from ground.export.request import ExportRequest, export_request
from ground.loop.closed_loop import ClosedLoop
from ground.loop.progress import ProgressMeter
from ground.loop.remote import Link
from ground.loop.result import Result
from ground.planning.advice import advised
from ground.planning.preflight import ready_to_fly
from ground.report import conditions, element_table, facts
from ground.report.budget import budget_table
from ground.report.folder import ATTITUDES, REPORT, STEPS, RunFolder
from ground.scenario.loading import law_named
from ground.scenario.resolved import Scenario
from hil import scheduling
from hil.errors import SetupError
from hil.harness.channel import DEFAULT_TIMEOUT_S
from hil.notice import working
from hil.transports.keys import read_keys

_STATUSES = {"arrived": status.DONE, "link_failure": status.LINK_FAILURE, "interrupted": status.INTERRUPTED}


def main(options: argparse.Namespace) -> int:
    exports = export_request(options.export or (), options.frame, options.ccsds_version)
    scenario = scenario_from(options, quietly=True) if options.row is None else _campaign_run(options)
    meter = ProgressMeter(scenario)
    keys = read_keys(options.keys, "ground") if options.keys else None
    replanner = None
    if options.replan:
        from ground.planning.replanning import Replanner

        replanner = Replanner(scenario, options.replan, time_goes_on=options.realtime is not None)
    link = Link(
        options.link,
        options.timeout or DEFAULT_TIMEOUT_S,
        options.realtime,
        keys,
        _notify,
        replanner,
        options.take_over,
    )
    folder = RunFolder(options.out, scenario.name, options.overwrite)
    try:
        with working("preparing"):
            scenario = ready_to_fly(scenario)
            loop = ClosedLoop(scenario, link)
        scheduling.apply_options(options)
    except BaseException:
        folder.abandon()
        raise
    with on_interrupt(loop.interrupt), contextlib.closing(replanner) if replanner else contextlib.nullcontext():
        try:
            result = _fly(loop, scenario, meter, folder, exports, options)
        except SetupError:  # The board was not to be had.
            folder.abandon()
            raise
        with working("saving the report"):
            folder.save(scenario, result)

    for warning in result.warnings:
        warn(warning)
    if result.outcome in ("link_failure", "interrupted"):
        print(f"ionhelm: {result.reason}. The run so far is in {folder.path}", file=sys.stderr)
    if options.json:
        print(f"Saved in {folder.path}", file=sys.stderr)
        print_json(result.summary())
    else:
        _print_summary(scenario, result, folder)
    return _STATUSES.get(result.outcome, status.NOT_ARRIVED)


def _fly(
    loop: ClosedLoop,
    scenario: Scenario,
    meter: ProgressMeter,
    folder: RunFolder,
    exports: ExportRequest,
    options: argparse.Namespace,
) -> Result:
    with tempfile.TemporaryFile() if exports.kinds else contextlib.nullcontext() as log_file:
        with (
            folder.file_if(options.every_step, STEPS) as steps_file,
            folder.file_if(options.every_step and scenario.attitude is not None, ATTITUDES) as attitude_file,
            progress_bar() as report,
        ):
            result = loop.fly(steps_file, lambda truth: report(*meter.read(truth)), log_file, attitude_file)
        if log_file is not None:
            from ground.export.files import export, logged_rows

            with working("exporting"):
                warnings = export(folder, exports, scenario, result, lambda: logged_rows(log_file, scenario))
            result = replace(result, warnings=[*result.warnings, *warnings])
    with working("checking the result"):
        return advised(scenario, result)


def _campaign_run(options: argparse.Namespace) -> Scenario:
    from ground.campaign.definition import read_campaign

    own_law = law_named(options.law)[0]
    if (options.law and not own_law) or options.plan or options.set:
        raise InputError(
            "--row flies a run just as it was; to change it, edit the scenario-as-run.toml that this saves"
        )
    return read_campaign(Path(options.scenario)).with_law(own_law).scenario(options.row)


def _notify(words: str) -> None:
    print(f"ionhelm: {words}", file=sys.stderr, flush=True)


def _print_summary(scenario: Scenario, result: Result, folder: RunFolder) -> None:
    print_text(f"{scenario.name}: {facts.headline(result)}")
    print()
    if budget := budget_table(result):
        print_table(budget)
        print()
    print_table([("", "Start", "Final", "Target", ""), *element_table.element_rows(scenario, result)])
    print_text(f"  {element_table.frame_note(result)}")
    print()
    loop = {
        "Loop": f"{result.loop_seconds:.1f} s, {conditions.flown_by(scenario, result)} on {result.link}",
        "Digest": result.command_digest,
    }
    print_table((facts.totals(result) | facts.filter_facts(result) | conditions.link_facts(result) | loop).items())
    for note in facts.notes(result):
        print_text(f"  {note}")
    print()
    print_text(f"Report: {folder.path / REPORT}")
