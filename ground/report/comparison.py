"""Several flights of one scenario, as a table and overlaid charts."""

from html import escape
from itertools import cycle
from typing import Any

import numpy as np

from ground.digits import figure
from ground.loop.result import Result, history_of
from ground.report.element_table import frame_note
from ground.report.page import whole_page
from ground.report.sections import Part, charts_in, parts_html
from ground.report.series import series_of
from ground.report.traces import BLUE, GREEN, INK, ORANGE, RED, Chart, chart_over, dots, line

_HEADINGS = ("Outcome", "Days", "Propellant (kg)", "Delta-v (m/s)", "Belts (days)", "Starts", "Peak slew (deg/s)")

LAW, THRESHOLD = "Law", "Threshold"

_COLOURS = (BLUE, ORANGE, GREEN, RED, INK, "#8a4fb8", "#2aa7b8", "#8b6b4a")
_GREY = "#aab2bf"


def table_rows(results: dict[str, Result], varied: str) -> list[tuple[str, ...]]:
    """A row of headings, and then a row for each flight. `varied` names what differs between the flights."""
    rows: list[tuple[str, ...]] = [(varied, *_HEADINGS)]
    return rows + [
        (
            label,
            result.outcome,
            f"{result.days:.2f}",
            figure(result.propellant_kg),
            figure(result.delta_v_m_s, 0).replace(",", ""),
            f"{result.inner_belt_days + result.outer_belt_days:.1f}",
            str(result.engine_starts),
            f"{result.peak_slew_deg_s:.3g}",
        )
        for label, result in results.items()
    ]


def comparison_page(name: str, results: dict[str, Result], varied: str) -> str:
    flights = [
        (label, series_of(history_of(result)), colour)
        for (label, result), colour in zip(results.items(), cycle(_COLOURS))
    ]
    days = max(result.days for result in results.values())
    quantities: list[tuple[str, str, Any]] = [
        ("Semi-major axis", "km", lambda series: series.elements.a_km),
        ("Eccentricity", "", lambda series: series.elements.e),
        ("Inclination", "degrees", lambda series: series.elements.i_deg),
        ("Perigee altitude", "km", lambda series: series.elements.perigee_altitude_km),
        ("Mass", "kg", lambda series: series.mass_kg),
    ]
    overlaid = [
        chart_over(
            days, title, unit, [line(label, series.days, pick(series), colour) for label, series, colour in flights]
        )
        for title, unit, pick in quantities
    ]
    headings, *cells = table_rows(results, varied)
    heading = "".join(f"<th>{text}</th>" for text in headings)
    rows = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in cells)
    warnings = "".join(
        f'<p class="warning">{label}: {escape(text)}.</p>'
        for label, result in results.items()
        for text in [*([] if result.outcome == "arrived" else [result.reason]), *result.warnings]
    )
    note = f'<p class="note">{frame_note(next(iter(results.values())))}</p>'
    table = f'<div class="side"><section><table><tr>{heading}</tr>{rows}</table>{note}</section></div>'
    parts = [
        Part("Which is quickest, and which is cheapest?", [_trade(results, varied != LAW), overlaid[-1]], table),
        Part("Orbital elements", overlaid[:-1]),
    ]
    return whole_page(name, warnings + parts_html(parts), [chart.figure for chart in charts_in(parts)])


def _trade(results: dict[str, Result], joined: bool) -> Chart:
    """The legend names the points, in the colours of the other charts. Labels would collide where two are alike."""
    arrived = [
        (label, np.array([result.days]), np.array([result.propellant_kg]), colour)
        for (label, result), colour in zip(results.items(), cycle(_COLOURS))
        if result.outcome == "arrived"
    ]
    traces = [dots(*point, size=10.0) for point in arrived]
    if joined and arrived:
        days, propellant_kg = (np.concatenate([point[k] for point in arrived]) for k in (1, 2))
        traces.insert(0, line("", days, propellant_kg, _GREY) | {"showlegend": False})
    chart = chart_over(0.0, "Propellant against time, on arrival", "kg", traces, "" if arrived else "None arrived")
    del chart.figure["layout"]["xaxis"]["range"]
    chart.figure["layout"]["showlegend"] = True
    return chart
