"""A prediction's summary in words and rows, for the terminal and a notebook."""

from typing import Any

from ground.digits import figure
from ground.ranges import SIGMA_AXES


def headline(summary: dict[str, Any]) -> str:
    days = f"{summary['days']:.4g}"
    span = f"{days} day{'s' * (days != '1')} from {summary['start'][:19].replace('T', ' ')} UTC"
    return f"{summary['scenario']}: {span}, {summary['points']:,} states, {len(summary['burns']):,} burns"


def sigma_table(summary: dict[str, Any]) -> list[tuple[str, ...]]:
    rows = [(f"{row['days']:.4g}", *(figure(row[axis], 3) for axis in SIGMA_AXES)) for row in summary["sigmas"]]
    return [("Day", "Radial sigma (km)", "Transverse", "Normal"), *rows]
