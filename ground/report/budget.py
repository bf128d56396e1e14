"""A run's budget by phase, in words and rows for the terminal, the report and a notebook."""

from html import escape
from typing import Any

from ground.digits import figure
from ground.loop.budget import NOT_BEGUN
from ground.loop.result import Result
from ground.truth.constants import YEAR_DAYS

_HEADING = ("Phase", "From day", "Days", "Delta-v (m/s)", "Propellant (kg)", "Kept, m/s a year", "Days outside", "")


def mission_headline(result: Result) -> str:
    """For a scenario with `[[phase]]`."""
    count, days = len(result.phases or ()), result.days
    length = f"{days:,.2f} days" + f" ({days / YEAR_DAYS:.1f} years)" * (days > 2.0 * YEAR_DAYS)
    if result.outcome == "arrived":
        return f"Flew {'its one phase' if count == 1 else f'all {count} phases'} in {length}."
    return f"Ended ({result.outcome}) after {length}: {result.reason}."


def budget_table(result: Result) -> list[tuple[str, ...]]:
    """The first row is the heading, and the last the total. Empty for a scenario with no `[[phase]]`."""
    if not result.phases:
        return []
    total = ("Total", "", f"{result.days:,.2f}", figure(result.delta_v_m_s), figure(result.propellant_kg), "", "", "")
    return [_HEADING, *(_row(number, phase) for number, phase in enumerate(result.phases, start=1)), total]


def _row(number: int, phase: dict[str, Any]) -> tuple[str, ...]:
    name, outcome = f"{number}. {phase['name']}", phase["outcome"].replace("_", " ")
    if phase["outcome"] == NOT_BEGUN:
        return name, *[""] * (len(_HEADING) - 2), outcome
    times = f"{phase['start_days']:,.2f}", f"{phase['days']:,.2f}"
    kept = phase["keeping"]
    on_station = (figure(kept["delta_v_m_s_a_year"]), figure(kept["days_outside"], 2)) if kept else ("", "")
    return name, *times, figure(phase["delta_v_m_s"]), figure(phase["propellant_kg"]), *on_station, outcome


def budget_html(result: Result) -> str:
    heading, *rows = budget_table(result)

    def line(*cells: str) -> str:
        *figures, outcome = map(escape, cells)
        verdict = {"arrived": "inside", "not begun": ""}.get(outcome, "outside")
        return f'<tr>{"".join(f"<td>{cell}</td>" for cell in figures)}<td class="{verdict}">{outcome}</td></tr>'

    head = "".join(f"<th>{cell}</th>" for cell in heading)
    table = f"<table><tr>{head}</tr>{''.join(line(*row) for row in rows)}</table>"
    return f'<div class="side"><section><h2>Budget by phase</h2>{table}</section></div>'
