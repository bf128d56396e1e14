"""`ionhelm plan`"""

import argparse
import contextlib
import re
import shlex
import sys
from pathlib import Path

from ground.cli import status
from ground.cli.scenario_options import scenario_from
from ground.cli.terminal import on_interrupt, print_json, print_table, print_text, progress_bar, warn
from ground.planning.job import Job
from ground.planning.methods import make_plan, shortcoming
from ground.report.new_file import NewFile
from ground.report.plan_tables import plan_tables
from ground.scenario.plan import Plan
from ground.workers import cluster, cores
from hil.notice import explain_compiling

_SHARED = {"command", "method", "scenario", "out", "overwrite", "json", "seed", "workers", "law", "set", "scheduler"}


def main(options: argparse.Namespace) -> int:
    scenario = scenario_from(options)
    scenario.transfer_target()
    slug = re.sub(r"\W+", "-", scenario.name).strip("-")[:50] or "plan"
    file = NewFile(options.out or Path(f"{slug}-{options.method}.json"), options.overwrite)
    settings = {key: value for key, value in vars(options).items() if key not in _SHARED and value is not None}
    scheduler = getattr(options, "scheduler", None)
    with (
        cluster(scheduler) if scheduler else contextlib.nullcontext() as remote,
        explain_compiling(),
        progress_bar() as show,
    ):
        job = Job(options.seed, options.workers or cores(), show, remote)
        with on_interrupt(job.interrupt):
            plan = make_plan(scenario, options.method, job, **settings)
            file.write(plan.text())

    short = shortcoming(plan, settings)
    for warning in plan.details.get("warnings", []):
        warn(warning)
    if plan.interrupted:
        print(f"ionhelm: stopped by the user. The best plan so far is in {file.path}", file=sys.stderr)
    elif short:
        print(f"ionhelm: {short}", file=sys.stderr)
    if options.json:
        found = plan.model_dump(exclude={"predicted", "made_for", "schedule"})
        print_json({**dict(plan.predicted), **found, "nodes": len(plan.schedule), "file": str(file.path)})
    else:
        _print_plan(plan)
        changes = [word for text in options.set or [] for word in ("--set", text)]
        print_text(f"Fly it with: ionhelm run {shlex.join([options.scenario, *changes, '--plan', str(file.path)])}")
    if plan.interrupted:
        return status.INTERRUPTED
    return status.NOT_ARRIVED if short else status.DONE


def _print_plan(plan: Plan) -> None:
    print_text(f"{plan.scenario}: plan {plan.method}")
    for table in plan_tables(plan):
        print()
        print_table(table)
    print()
