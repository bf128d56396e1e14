"""A campaign's summary in words and rows, for both the terminal and the report. The first row is the heading."""

from typing import Any

from ground.campaign.approaches import APART_KM
from ground.campaign.runs import Row
from ground.digits import figure

Table = list[tuple[str, ...]]

LABELS = {
    "days": "Days",
    "propellant_kg": "Propellant (kg)",
    "delta_v_m_s": "Delta-v (m/s)",
    "radiation_loss": "Array loss (share)",
}
_RUNS_NEEDED = {"p1": 100, "p10": 10, "p90": 10, "p99": 100}
"""With fewer, no run lies beyond the percentile."""


def measures_in(summary: dict[str, Any]) -> list[str]:
    return [name for name in LABELS if name in summary]


def levels_of(summary: dict[str, Any], figures: dict[str, Any]) -> list[str]:
    """The statistics that mean something, for the whole campaign's figures or a point's. Nominal runs are no sample."""
    sample = 0 if summary["nominal"] else figures["arrived"]
    return [level for level in figures["days"] or () if sample >= _RUNS_NEEDED.get(level, 0)]


def sweep_levels(summary: dict[str, Any]) -> list[str]:
    """The median at each point, and the highest level that all of them have, unless a point's runs are all alike."""
    if flown_once(summary):
        return ["p50"]
    has_p99 = all("p99" in levels_of(summary, point) for point in summary["sweep"] if point["days"])
    return ["p50", "p99" if has_p99 else "max"]


def headline(summary: dict[str, Any]) -> str:
    low, high = summary["arrival_rate_95"]
    rate = f": {summary['arrival_rate']:.1%}, with 95% confidence {low:.1%} to {high:.1%}"
    text = f"{summary['arrived']:,} of {summary['runs']:,} runs arrived{'' if summary['nominal'] else rate}."
    if (late := summary["late"]) is not None:
        text += f" {late:,} of them missed the deadline." if late else " All of them kept the deadline."
    others = ", ".join(f"{count:,} {outcome}" for outcome, count in summary["outcomes"].items() if outcome != "arrived")
    left = summary["planned_runs"] - summary["runs"]
    return text + f" The rest: {others}." * bool(others) + f" {left:,} are yet to be flown." * bool(left)


def spread_table(summary: dict[str, Any]) -> Table:
    if summary["days"] is None:
        return []
    levels = levels_of(summary, summary)
    rows = ((LABELS[name], *(figure(summary[name][level], 2) for level in levels)) for name in measures_in(summary))
    return [("", *levels), *rows]


def budget_tables(summary: dict[str, Any]) -> dict[str, Table]:
    """By their titles. A total is a percentile of each run's own sum, and so not the sum of its column."""
    if not (summary["phases"] and summary["days"]):
        return {}
    levels = levels_of(summary, summary)
    parts = [(f"{k}. {phase['name']}", phase) for k, phase in enumerate(summary["phases"], start=1)]

    def table(name: str) -> Table:
        rows = (
            (label, *(figure(part[name][level], 2) for level in levels)) for label, part in (*parts, ("Total", summary))
        )
        return [(LABELS[name], *levels), *rows]

    return {"Delta-v by phase": table("delta_v_m_s"), "Propellant by phase": table("propellant_kg")}


def flown_once(summary: dict[str, Any]) -> bool:
    """Each point of the sweep is one spacecraft, as in a deployment."""
    return summary["nominal"] or all(point["runs"] == 1 for point in summary["sweep"])


def sweep_table(summary: dict[str, Any]) -> Table:
    if not summary["sweep"]:
        return []
    once, points = flown_once(summary), summary["sweep"]
    shown = {"Days": "days", "kg": "propellant_kg", "m/s": "delta_v_m_s"}
    if "radiation_loss" in summary:
        shown["Loss"] = "radiation_loss"
    columns = [(label, name, level) for label, name in shown.items() for level in sweep_levels(summary)]
    headings = [label if once else f"{label} {level}" for label, _, level in columns]
    best = min(points, key=lambda point: (-point["arrival_rate"], point["days"]["p99"] if point["days"] else 0.0))

    def cells(point: dict[str, Any]) -> tuple[str, ...]:
        arrived = f"{point['arrived']:,} of {point['runs']:,}"
        if once:
            arrived = (point["last_arrival_utc"] or "yes")[:16].replace("T", " ") if point["arrived"] else "no"
        if point["late"]:
            arrived += ", late" if once else f", {point['late']:,} late"
        figures = (figure(point[name][level], 2) if point[name] else "" for _, name, level in columns)
        return *point["values"].values(), arrived, *figures, "quickest" * (point is best and bool(best["days"]))

    return [(*points[0]["values"], "Arrived (UTC)" if once else "Arrived", *headings, ""), *map(cells, points)]


def approach_table(summary: dict[str, Any]) -> Table:
    if (found := summary["closest_approach"]) is None:
        return []
    rows: Table = [("Closest approach", f"among {found['satellites']} satellites")]
    if found["miss_km"] is not None:
        swept = (", ".join(summary["sweep"][run - 1]["values"].values()) for run in found["runs"])
        rows.append(("Distance", f"{figure(found['miss_km'], 2)} km, at {figure(found['speed_m_s'])} m/s"))
        rows.append(("When", f"{found['utc'][:19].replace('T', ' ')} UTC, on day {found['days']:.2f}"))
        rows.append(
            ("Between", " and ".join(f"run {run} ({at})" for run, at in zip(found["runs"], swept, strict=True)))
        )
    if found["together_days"]:
        together = f"two that start at one point stay within {APART_KM:g} km for {found['together_days']:.2f} days"
        rows.append(("Not counted", together))
    return rows


def worst_table(rows: list[Row], swept: list[str]) -> Table:
    def cells(row: Row) -> tuple[str, ...]:
        numbers = (figure(row[name], digits) if name in row else "" for name, digits in shown.values())
        return str(row["run"]), *(row[key] for key in swept), row["outcome"], *numbers, row["reason"]

    shown = {
        "Days": ("days", 2),
        "kg": ("propellant_kg", 1),
        "Thrust": ("thrust_scale", 3),
        "Outage (days)": ("outage_days", 2),
    }
    return [("Run", *swept, "Outcome", *shown, ""), *map(cells, rows)]
