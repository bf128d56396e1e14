"""A campaign's summary in words and rows, for both the terminal and the report. The first row is the heading."""

from typing import Any

from ground.campaign.runs import Row

Table = list[tuple[str, ...]]

LABELS = {"days": "Days", "propellant_kg": "Propellant (kg)", "delta_v_m_s": "Delta-v (m/s)"}


def headline(summary: dict[str, Any]) -> str:
    low, high = summary["arrival_rate_95"]
    text = f"{summary['arrived']:,} of {summary['runs']:,} runs arrived: "
    text += f"{summary['arrival_rate']:.1%}, with 95% confidence {low:.1%} to {high:.1%}."
    others = ", ".join(f"{count:,} {outcome}" for outcome, count in summary["outcomes"].items() if outcome != "arrived")
    left = summary["planned_runs"] - summary["runs"]
    return text + f" The rest: {others}." * bool(others) + f" {left:,} are yet to be flown." * bool(left)


def spread_table(summary: dict[str, Any]) -> Table:
    if summary["days"] is None:
        return []
    return [
        ("", *summary["days"]),
        *((label, *(f"{value:,.2f}" for value in summary[name].values())) for name, label in LABELS.items()),
    ]


def sweep_table(summary: dict[str, Any]) -> Table:
    if not summary["sweep"]:
        return []
    rows: Table = [(*summary["sweep"][0]["values"], "Arrived", "Days p50", "Days p99", "kg p50", "kg p99", "")]
    best = min(
        summary["sweep"], key=lambda point: (-point["arrival_rate"], point["days"]["p99"] if point["days"] else 0.0)
    )
    for point in summary["sweep"]:
        figures = [
            f"{point[name][level]:,.2f}" if point[name] else ""
            for name in ("days", "propellant_kg")
            for level in ("p50", "p99")
        ]
        rows.append(
            (
                *point["values"].values(),
                f"{point['arrived']:,} of {point['runs']:,}",
                *figures,
                "quickest" * (point is best and bool(best["days"])),
            )
        )
    return rows


def worst_table(rows: list[Row], swept: list[str]) -> Table:
    def cells(row: Row) -> tuple[str, ...]:
        numbers = (f"{row[name]:,.{digits}f}" if name in row else "" for name, digits in shown.values())
        return str(row["run"]), *(row[key] for key in swept), row["outcome"], *numbers, row["reason"]

    shown = {
        "Days": ("days", 2),
        "kg": ("propellant_kg", 1),
        "Thrust": ("thrust_scale", 3),
        "Outage (days)": ("outage_days", 2),
    }
    return [("Run", *swept, "Outcome", *shown, ""), *map(cells, rows)]
