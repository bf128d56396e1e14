"""A campaign's report."""

from html import escape
from typing import Any

import numpy as np

from ground.campaign.runs import TRACKED
from ground.campaign.statistics import Tally
from ground.campaign.tables import (
    LABELS,
    Table,
    approach_table,
    budget_tables,
    headline,
    levels_of,
    measures_in,
    spread_table,
    sweep_levels,
    sweep_table,
    worst_table,
)
from ground.report.page import whole_page
from ground.report.sections import Part, charts_in, parts_html
from ground.report.traces import BLUE, INK, ORANGE, Chart, Trace, chart_over, line
from guidance.records import Floats

_ELEMENTS = (("Semi-major axis", "km"), ("Eccentricity", ""), ("Inclination", "degrees"), ("Perigee altitude", "km"))
_NOTE = """Spreads are of the runs that arrived. An envelope is of the first 2,000 runs, each held at its last orbit
once it ends. To fly a run again with a full report: ionhelm run THIS-FOLDER --row N"""


def campaign_charts(summary: dict[str, Any], tally: Tally) -> list[Chart]:
    return _histograms(summary, tally) + _influence(summary) + _sweep(summary) + _envelopes(tally.tracks)


def campaign_page(summary: dict[str, Any], tally: Tally, swept: list[str]) -> str:
    sizes = {
        key: f"{value:g}"
        for key, value in summary["dispersions"].items()
        if value and (key != "outage_days" or summary["dispersions"]["outages"])
    }
    verdict = "arrived" if summary["arrived"] == summary["planned_runs"] and not summary["late"] else ""
    body = f'<p class="outcome {verdict}">{escape(headline(summary))}</p>'
    dispersions = [tuple(sizes), tuple(sizes.values())] * bool(sizes)
    runs = {"The worst runs": worst_table(tally.worst, swept), f"Dispersions, from seed {summary['seed']}": dispersions}
    parts = [
        Part("How do the points of the sweep differ?", _sweep(summary), _tables({"Sweep": sweep_table(summary)})),
        Part("What does each phase cost?", [], _tables(budget_tables(summary))),
        Part("How close do the satellites come?", [], _tables({"Separation": approach_table(summary)})),
        Part("How widely do the runs spread?", _histograms(summary, tally), _tables({"Spread": spread_table(summary)})),
        Part("Causes", _influence(summary)),
        Part("Orbital elements", _envelopes(tally.tracks)),
        Part("Runs", [], _tables(runs)),
    ]
    body += parts_html(parts) + f'<p class="note">{_NOTE}</p>'
    return whole_page(summary["scenario"], body, [chart.figure for chart in charts_in(parts)])


def _tables(tables: dict[str, Table]) -> str:
    def row(cells: tuple[str, ...], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    def section(title: str, heading: tuple[str, ...], *rows: tuple[str, ...]) -> str:
        body = "".join(row(cells, "td") for cells in rows)
        return f"<section><h2>{title}</h2><table>{row(heading, 'th')}{body}</table></section>"

    sections = "".join(section(title, *rows) for title, rows in tables.items() if rows)
    return sections and f'<div class="side">{sections}</div>'


def _chart(title: str, x: str, y: str, traces: list[Trace], **x_axis: Any) -> Chart:
    chart = chart_over(0.0, title, y, traces)
    chart.figure["layout"]["xaxis"] = {"title": {"text": x}, "zeroline": False, "automargin": True} | x_axis
    return chart


def _histograms(summary: dict[str, Any], tally: Tally) -> list[Chart]:
    found, has_p99 = [], "p99" in levels_of(summary, summary)
    for name, values in zip(tally.measures, tally.values.T, strict=True) if len(tally.values) else ():
        spread = max(float(np.ptp(values)), 1e-4 * float(values.max()), 1e-9)
        counts, edges = np.histogram(
            values, min(int(np.sqrt(len(values))) + 1, 50), (values.min(), values.min() + 1.000001 * spread)
        )
        bars = {
            "type": "bar",
            "name": "runs",
            "x": (0.5 * (edges[1:] + edges[:-1])).tolist(),
            "y": counts.tolist(),
            "marker": {"color": BLUE},
        }
        mark = line("99th percentile", np.full(2, summary[name]["p99"]), np.array([0, counts.max()]), ORANGE)
        found.append(_chart(LABELS[name], LABELS[name].lower(), "runs", [bars, mark] if has_p99 else [bars]))
    return found


def _influence(summary: dict[str, Any]) -> list[Chart]:
    found = []
    for name, shares in summary["influence"].items():
        bars = {
            "type": "bar",
            "orientation": "h",
            "y": list(shares)[::-1],
            "x": list(shares.values())[::-1],
            "marker": {"color": BLUE},
        }
        found.append(
            _chart(
                f"What matters: {LABELS[name].lower()}",
                "share of the variance",
                "",
                [bars],
                tickformat=".0%",
                rangemode="tozero",
            )
        )
        found[-1].figure["layout"]["yaxis"]["dtick"] = 1
    return found


def _sweep(summary: dict[str, Any]) -> list[Chart]:
    """Plotly reads markup in a label, so the swept values are escaped for it."""
    points = [point for point in summary["sweep"] if point["days"]]
    labels = [escape(", ".join(point["values"].values()), quote=False) for point in points]
    found = []
    for name in measures_in(summary) if points else ():
        traces = [
            {
                "type": "scatter",
                "mode": "markers",
                "name": level,
                "x": labels,
                "y": [point[name][level] for point in points],
                "marker": {"color": colour, "size": 7},
            }
            for level, colour in zip(sweep_levels(summary), (BLUE, ORANGE), strict=False)
        ]
        found.append(
            _chart(
                f"{LABELS[name]} over the sweep", escape(", ".join(points[0]["values"])), "", traces, type="category"
            )
        )
    return found


def _envelopes(tracks: list[Floats]) -> list[Chart]:
    if not tracks:
        return []
    days, found = np.linspace(0.0, np.percentile([track[0, -1] for track in tracks], 99), 80), []
    for k in range(len(TRACKED)):
        low, middle, high = np.percentile(
            [np.interp(days, track[0], track[1 + k]) for track in tracks], [0, 50, 100], axis=0
        )
        edge = {"line": {"width": 0.6, "color": BLUE}}
        band = line("all runs", days, high) | edge | {"fill": "tonexty", "fillcolor": "rgba(37, 99, 184, 0.3)"}
        title, unit = _ELEMENTS[k]
        found.append(
            chart_over(
                float(days[-1]),
                title,
                unit,
                [line("", days, low) | edge | {"showlegend": False}, band, line("median", days, middle, INK)],
            )
        )
    return found
