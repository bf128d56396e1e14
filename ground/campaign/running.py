"""`run_campaign`: from a scenario to the rows and the summary of its runs."""

import contextlib
import itertools
import json
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ground.campaign.definition import Campaign
from ground.campaign.deployment import SatellitePath, closest_approach, satellites_of
from ground.campaign.dispatch import rows_of
from ground.campaign.folder import REPORT, SUMMARY, CampaignFolder
from ground.campaign.page import campaign_charts, campaign_page
from ground.campaign.runs import Row, columns
from ground.campaign.statistics import Tally
from ground.campaign.sweeps import written_values
from ground.campaign.tables import Table, approach_table, budget_tables, headline, spread_table, sweep_table
from ground.errors import InputError, in_pythons_words, require_within
from ground.loop.closed_loop import ClosedLoop
from ground.ranges import COUNTS
from ground.report.notebook import figures_of, tables_html
from ground.scenario.editing import value_of
from ground.scenario.plan import Plan
from ground.scenario.planned import planned
from ground.scenario.resolved import Scenario
from ground.scenario.weather import text_for_any_epoch
from ground.workers import Workers
from ground.workers import workers as pool_of

_USUAL_RUNS = 100


@dataclass(frozen=True, repr=False)
class CampaignResult:
    """What `run_campaign` returns: a row for each run, and the statistics of them all."""

    _campaign: Campaign
    _tally: Tally
    _summary: dict[str, Any]
    _rows: Callable[[], Iterable[Row]]

    def summary(self) -> dict[str, Any]:
        """The contents of `summary.json`."""
        return self._summary

    @property
    def runs(self) -> dict[str, Any]:
        """The columns of `runs.csv`, by name. A number that a run lacks is NaN."""
        names, swept = columns(self._campaign), self._campaign.sweeps
        rows = [[value_of(row[name]) if name in swept else row.get(name) for name in names] for row in self._rows()]
        return {name: _column([row[k] for row in rows]) for k, name in enumerate(names)}

    def figures(self) -> dict[str, Any]:
        """The report's charts, as plotly figures, by title."""
        return figures_of(campaign_charts(self._summary, self._tally))

    def tables(self) -> list[Table]:
        summary = self._summary
        every = spread_table(summary), *budget_tables(summary).values(), sweep_table(summary), approach_table(summary)
        return [table for table in every if table]

    def __repr__(self) -> str:
        return f"{self._campaign.name}: {headline(self._summary)}"

    def _repr_html_(self) -> str:
        return tables_html(repr(self), self.tables())


def _column(values: list[Any]) -> Any:
    if all(isinstance(value, int | float | None) for value in values):
        return np.array([np.nan if value is None else value for value in values])
    return np.array(["" if value is None else str(value) for value in values])


def run_campaign(
    scenario: Scenario,
    runs: int | None = None,
    *,
    sweep: Mapping[str, Iterable[Any]] | None = None,
    plan: Plan | str | os.PathLike[str] | None = None,
    nominal: bool = False,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
) -> CampaignResult:
    """Fly Monte Carlo runs. `sweep` maps dotted keys to their values. Files are kept only if `out` is given."""
    for name, value in {"runs": runs, "workers": workers, "seed": seed}.items():
        if value is not None:
            require_within(name, value, *COUNTS[name])
    sweeps = [(key.lower(), written_values(key, values)) for key, values in (sweep or {}).items()]
    with in_pythons_words(), contextlib.ExitStack() as stack:
        campaign = defined(planned(scenario, plan), runs, sweeps, nominal, seed)
        pool = stack.enter_context(pool_of(workers, scheduler))
        path = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out)
        folder = stack.enter_context(contextlib.closing(CampaignFolder(path, campaign)))
        result = fly(campaign, folder, pool, is_local=scheduler is None)
        rows = [{key: value for key, value in row.items() if key != "track"} for row in folder.rows()]
    return CampaignResult(campaign, result._tally, result._summary, lambda: rows)


def defined(
    scenario: Scenario, runs: int | None, sweeps: list[tuple[str, list[str]]], nominal: bool, seed: int
) -> Campaign:
    named = {"guidance.law" if key == "law" else key: values for key, values in sweeps}
    if len(named) < len(sweeps):
        raise InputError("a key is swept twice; give its values in one --sweep")
    plan, law = None if scenario.plan is None else json.loads(scenario.plan.text()), scenario.own_law
    samples = int(runs or (1 if nominal else _USUAL_RUNS))
    text = text_for_any_epoch(scenario) if "epoch" in named else scenario.text
    campaign = Campaign(scenario.name, text, plan, named, int(seed), samples, not nominal, law and law.crc32, law)
    campaign.check()
    return campaign


def fly(
    campaign: Campaign,
    folder: CampaignFolder,
    pool: Workers,
    is_local: bool,
    stopped: Callable[[], bool] = lambda: False,
    report: Callable[[float, str], None] = lambda share, words: None,
) -> CampaignResult:
    """The runs that the folder lacks, and then its summary and report."""
    if is_local and folder.done < campaign.runs:
        ClosedLoop(campaign.nominal(1))  # It compiles once here, and not in every worker.
    flown = _flown_before(campaign, folder.done, pool, stopped)
    for row in rows_of(campaign, folder.done + 1, pool, stopped):
        if one := row.pop("flown", None):
            flown[row["run"]] = one
        folder.add(row)
        report(folder.done / campaign.runs, f"run {folder.done:,} of {campaign.runs:,}")
    tally = Tally(campaign, folder.rows())
    summary = tally.summary() | {"closest_approach": None if stopped() else closest_approach(campaign, flown)}
    folder.write(SUMMARY, json.dumps(summary, indent=2, allow_nan=False) + "\n")
    folder.write(REPORT, campaign_page(summary, tally, list(campaign.sweeps)))
    return CampaignResult(campaign, tally, summary, folder.rows)


def _flown_before(
    campaign: Campaign, done: int, pool: Workers, stopped: Callable[[], bool]
) -> dict[int, SatellitePath]:
    """A folder keeps no paths, so a deployment that is taken up again flies its finished satellites once more."""
    rows = itertools.islice(rows_of(campaign, 1, pool, stopped), min(done, satellites_of(campaign)))
    return {row["run"]: row["flown"] for row in rows if row.get("flown")}
