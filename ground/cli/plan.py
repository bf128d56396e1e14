"""`ionhelm plan`"""

import argparse
import contextlib
import math
import re
import shlex
import sys
from pathlib import Path

from ground.cli import status
from ground.cli.scenario_options import scenario_from
from ground.cli.terminal import on_interrupt, print_json, print_table, print_text, progress_bar, warn
from ground.planning.job import Job
from ground.planning.methods import make_plan
from ground.report.new_file import NewFile
from ground.scenario.plan import Burn, Plan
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

    arrives = plan.flown is not None and plan.flown.outcome == "arrived"
    for warning in plan.details.get("warnings", []):
        warn(warning)
    if plan.interrupted:
        print(f"ionhelm: stopped by the user. The best plan so far is in {file.path}", file=sys.stderr)
    elif plan.flown and not arrives:
        print(f"ionhelm: the plan does not arrive when it is flown: {plan.flown.reason}", file=sys.stderr)
    if options.json:
        found = plan.model_dump(exclude={"predicted", "made_for", "schedule"})
        print_json({**dict(plan.predicted), **found, "nodes": len(plan.schedule), "file": str(file.path)})
    else:
        _print_plan(plan)
        changes = [word for text in options.set or [] for word in ("--set", text)]
        print_text(f"Fly it with: ionhelm run {shlex.join([options.scenario, *changes, '--plan', str(file.path)])}")
    if plan.interrupted:
        return status.INTERRUPTED
    late = plan.flown is not None and plan.flown.days > settings.get("deadline_days", math.inf)
    return status.DONE if arrives and not late else status.NOT_ARRIVED


def _print_plan(plan: Plan) -> None:
    totals = {"Predicted": plan.predicted} | ({f"Flown: {plan.flown.outcome}": plan.flown} if plan.flown else {})
    rows = [(name, f"{t.days:.2f}", f"{t.propellant_kg:,.1f}", f"{t.delta_v_m_s:,.1f}") for name, t in totals.items()]
    tables: list[list[tuple[str, ...]]] = [[("", "Days", "Propellant (kg)", "Delta-v (m/s)"), *rows]]
    if plan.burns:
        tables.append([_BURN_HEADINGS, _BURN_UNITS, *(_burn_row(*numbered) for numbered in enumerate(plan.burns, 1))])
    found = {key: value for key, value in (plan.guidance | plan.details).items() if value is not None}
    tables.append([(key, _shown(value)) for key, value in found.items() if key != "warnings"])
    print_text(f"{plan.scenario}: plan {plan.method}")
    for table in tables:
        print()
        print_table(table)
    print()


def _shown(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_shown(item)}" for key, item in value.items())
    return f"{value:.5g}" if isinstance(value, float) else str(value)


_BURN_HEADINGS = ("", "Start", "At", "Length", "Delta-v", "Propellant", "a after", "Attitude", "Longitude", "Drift")
_BURN_UNITS = ("", "UTC", "", "s", "m/s", "kg", "km", "lon, lat (deg)", "deg east", "deg/rev")


def _burn_row(number: int, burn: Burn) -> tuple[str, ...]:
    sizes = (f"{value:.1f}" for value in (burn.duration_s, burn.delta_v_m_s, burn.propellant_kg, burn.a_km))
    attitude = f"{burn.attitude_longitude_deg:.2f}, {burn.attitude_latitude_deg:.2f}"
    ground = f"{burn.longitude_deg:.2f}", f"{burn.drift_deg_per_rev:.2f}"
    return str(number), burn.start_utc[:19].replace("T", " "), burn.apsis, *sizes, attitude, *ground
