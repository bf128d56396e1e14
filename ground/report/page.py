"""One self-contained HTML page for a run."""

import json
from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from plotly.offline import get_plotlyjs

from ground.loop.result import History, Result, history_of
from ground.report import conditions, element_table, facts
from ground.report.budget import budget_html
from ground.report.charts import chart_parts
from ground.report.phase_charts import mission_parts
from ground.report.question import led_by_the_answer
from ground.report.sections import Part, charts_in, parts_html
from ground.report.series import Series
from ground.report.spans import SpanTable
from ground.report.spiral import spiral
from ground.report.traces import Chart
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S

_TRAJECTORY = "Trajectory in GCRF"


def run_charts(scenario: Scenario, result: Result, series: Series) -> list[Chart]:
    return [Chart(_TRAJECTORY, spiral(series)[0]), *charts(scenario, series, history_of(result))]


def charts(scenario: Scenario, series: Series, history: History) -> list[Chart]:
    return charts_in(_parts(scenario, series, history))


def _parts(scenario: Scenario, series: Series, history: History) -> list[Part]:
    return (mission_parts if len(history.phases) > 1 else chart_parts)(scenario, series, history)


def report_page(scenario: Scenario, result: Result, series: Series, listed: Iterable[SpanTable] = ()) -> str:
    """Text from the scenario goes only into escaped HTML, never into a figure, where plotly would read it as markup."""
    history, (trajectory, every) = history_of(result), spiral(series)
    parts = _parts(scenario, series, history)
    answer, *parts = parts if len(history.phases) > 1 else led_by_the_answer(scenario, history, parts)
    answer = answer._replace(before=budget_html(result)) if result.phases else answer
    totals, leading = facts.totals(result) | facts.filter_facts(result), facts.leading_totals(result)
    warnings = [*(f"Warning: {text}." for text in result.warnings), *facts.notes(result)]
    elements = [
        f"<tr><th>{row.element}</th><td>{row.start}</td><td>{row.final}</td><td>{row.target}</td>"
        f'<td class="{row.verdict}">{row.verdict}</td></tr>'
        for row in element_table.element_rows(scenario, result)
    ]
    settings = f'<section><table class="settings">{_rows(conditions.settings(scenario, result))}</table></section>'
    lists = _events(scenario, result) + "".join(spans.section() for spans in listed if spans.rows or scenario.stations)
    body = _template("run.html").substitute(
        outcome=result.outcome,
        headline=escape(facts.headline(result)),
        warnings="".join(f'<p class="warning">{escape(text)}</p>' for text in warnings),
        leading_totals="".join(f"<div><dt>{key}</dt><dd>{value}</dd></div>" for key, value in leading.items()),
        answer=answer.html(),
        other_totals=_rows({key: value for key, value in totals.items() if key not in leading}),
        spiral_note="Drag to turn, scroll to zoom." + (f" One revolution in {every} is drawn." if every > 1 else ""),
        elements="".join(elements),
        frame_note=element_table.frame_note(result),
        parts=parts_html([*parts, Part("Set-up", [], settings), Part("Timeline", [], lists)]),
    )
    found = [*answer.charts, Chart(_TRAJECTORY, trajectory), *charts_in(parts)]
    return whole_page(scenario.name, body, [chart.figure for chart in found])


def _rows(named: dict[str, str]) -> str:
    return "".join(f"<tr><th>{key}</th><td>{escape(value)}</td></tr>" for key, value in named.items())


def _template(name: str) -> Template:
    return Template(Path(__file__).with_name(name).read_text(encoding="utf-8"))


def whole_page(name: str, body: str, figures: list[dict[str, Any]]) -> str:
    """The figures are drawn in order, into the elements of class `plot`."""
    packed = json.dumps(figures, separators=(",", ":"))
    return _template("page.html").substitute(name=escape(name), body=body, plotly=get_plotlyjs(), figures=packed)


def _events(scenario: Scenario, result: Result) -> str:
    rows = "".join(
        f'<tr class="{event["severity"]}"><td>{event["t_s"] / DAY_S:.4f}</td>'
        f"<td>{scenario.epoch.shown(event['t_s'])}</td><td>{event['event']}</td>"
        f"<td>{escape(event['text'])}</td></tr>"
        for event in result.events
    )
    heading = "<tr><th>Day</th><th>UTC</th><th>Event</th><th></th></tr>"
    return rows and f'<section class="events"><h2>Events from the board</h2><table>{heading}{rows}</table></section>'
