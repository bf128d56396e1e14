"""How scenarios, plans and results show in a notebook: plain tables, which need no script, and plotly's figures."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from ground.loop.result import Result
from ground.report import element_table, facts
from ground.report.budget import budget_table
from ground.report.chart_names import name_of
from ground.report.traces import Chart, unpacked
from ground.scenario.frames import start_in_frame
from ground.scenario.phases import phases_of
from ground.scenario.resolved import Scenario
from ground.truth.elements import elements_of
from guidance.table import ELEMENTS

Table = Iterable[Sequence[str]]


def tables_html(title: str, tables: Iterable[Table], warnings: Iterable[str] = ()) -> str:
    def row(cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f'<td style="text-align: left">{escape(cell)}</td>' for cell in cells) + "</tr>"

    parts = [f"<p><b>{escape(title)}</b></p>", *(f"<p>Warning: {escape(words)}.</p>" for words in warnings)]
    return "".join([*parts, *(f"<table>{''.join(map(row, table))}</table>" for table in tables)])


def of_result(scenario: Scenario, result: Result) -> str:
    orbit = [("", "Start", "Final", "Target", ""), *element_table.element_rows(scenario, result)]
    tables: list[Table] = [*filter(None, [budget_table(result)]), orbit, facts.totals(result).items()]
    notes = "".join(f"<p>{escape(note)}</p>" for note in facts.notes(result))
    return tables_html(f"{result.scenario}: {facts.headline(result)}", tables, result.warnings) + notes


def of_scenario(scenario: Scenario) -> str:
    start, craft = elements_of(start_in_frame(scenario))._asdict(), scenario.spacecraft
    target = scenario.target.elements | scenario.target.further if scenario.target else {}
    orbit = [
        (
            name,
            f"{start[name]:.7g}" if name in start else "",
            "free" if target.get(name) is None else f"{target[name]:.7g}",
        )
        for name in dict.fromkeys([*ELEMENTS, *(name for name, value in target.items() if value is not None)])
    ]
    about = {
        "Epoch": f"{scenario.epoch.shown(0.0)} UTC",
        "Spacecraft": f"{craft.mass_kg:g} kg, of which {craft.mass_kg - craft.dry_mass_kg:g} is propellant",
        "Engines": "; ".join(f"{engine.force_n:.4g} N at {engine.rated_isp_s:g} s" for engine in scenario.engines)
        or "none",
        "Forces": ", ".join(["two-body", *scenario.environment.forces]),
        "Guidance": f"plan {scenario.plan.method}" if scenario.plan else scenario.law_name,
    }
    tables: list[Table] = [[("", "Start", "Target"), *orbit], about.items()]
    if scenario.phase_name:
        tables.append([("Phase", "Target", "Deadline (days)", "Stay (days)"), *map(_phase_row, phases_of(scenario))])
    return tables_html(scenario.name, tables, scenario.warnings)


def _phase_row(phase: Scenario) -> tuple[str, ...]:
    target = phase.transfer_target()
    keys = ", ".join(
        f"{name} = {value:.7g}" for name, value in (target.elements | target.further).items() if value is not None
    )
    days = phase.due_days, phase.keeping and phase.keeping.days
    return phase.phase_name or "", keys, *(f"{value:g}" if value else "" for value in days)


def figures_of(charts: Iterable[Chart]) -> dict[str, Any]:
    from ground.report.notebook_figure import NotebookFigure  # plotly and matplotlib are slow to load.

    def opened(part: Any) -> Any:
        if not isinstance(part, dict):
            return part
        return unpacked(part) if "bdata" in part else {key: opened(value) for key, value in part.items()}

    return {
        name_of(title): NotebookFigure([opened(trace) for trace in figure["data"]], figure["layout"]).update_layout(
            title_text=title, margin_t=80, template="plotly_white"
        )
        for title, figure in charts
    }
