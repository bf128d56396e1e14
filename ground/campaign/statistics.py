"""What a campaign's rows add up to."""

import heapq
import math
from array import array
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from ground.campaign.budget import PhaseTally, phase_names
from ground.campaign.definition import Campaign
from ground.campaign.dispersion import INPUTS
from ground.campaign.runs import Row
from guidance.records import Floats

MEASURES = ("days", "propellant_kg", "delta_v_m_s", "radiation_loss")
"""The last is left out of a campaign in which no array was damaged."""
PERCENTILES = (1, 10, 50, 90, 99)

_Z = 1.959963984540054  # For 95%.
_WORST = 10
_TRACKS = 2000
_LEAST_FOR_SHARES = 30
"""About three runs for each input."""


def wilson(hits: int, count: int) -> tuple[float, float]:
    """Wilson's 95% interval for a rate, which stays sound when every run arrives."""
    half = _Z * math.sqrt(hits * (count - hits) / max(count, 1) + 0.25 * _Z * _Z)
    low, high = ((hits + 0.5 * _Z * _Z + sign * half) / (count + _Z * _Z) for sign in (-1.0, 1.0))
    return max(low, 0.0), min(high, 1.0)


class Tally:
    """A campaign's statistics: a few numbers for each run that arrived, and the tracks of the first 2000."""

    def __init__(self, campaign: Campaign, rows: Iterable[Row]) -> None:
        self._campaign, self.outcomes, self._flown = campaign, Counter[str](), Counter[int]()
        self.tracks: list[Floats] = []
        self._last_utc: dict[int, str] = {}
        self._late: dict[int, int] = {}
        self._phases = PhaseTally(phase_names(campaign))
        numbers, worst = array("d"), list[tuple[bool, float, int, Row]]()
        for row in rows:
            arrived, point = row["outcome"] == "arrived", (row["run"] - 1) % campaign.points
            self.outcomes[row["outcome"]] += 1
            self._flown[point] += 1
            if (track := row.pop("track", None)) and len(self.tracks) < _TRACKS:
                self.tracks.append(np.array(track))
            if arrived:
                self._phases.add(row)
                self._last_utc[point] = max(self._last_utc.get(point, ""), row.get("end_utc", ""))
                if row.get("late_days") is not None:
                    self._late[point] = self._late.get(point, 0) + (row["late_days"] > 0.0)
                numbers.extend([point, *(row.get(name) or 0.0 for name in MEASURES)])
                numbers.extend(row.get(name, 1.0) for name in INPUTS)  # A stored row may lack the later scales.
            (heapq.heappush if len(worst) < _WORST else heapq.heappushpop)(
                worst, (not arrived, row.get("days", 0.0), -row["run"], row)
            )
        table = np.reshape(numbers, (-1, 1 + len(MEASURES) + len(INPUTS)))
        self.measures = MEASURES if table[:, len(MEASURES)].any() else MEASURES[:-1]
        self._points, self.values, self._inputs = (
            table[:, 0].astype(int),
            table[:, 1 : 1 + len(self.measures)],
            table[:, 1 + len(MEASURES) :],
        )
        self.worst = [row for *_, row in sorted(worst, reverse=True)]

    def summary(self) -> dict[str, Any]:
        campaign = self._campaign
        sweep = [
            {"values": campaign.swept(point + 1), **_figures(flown, self.measures, self.values[self._points == point])}
            | {"last_arrival_utc": self._last_utc.get(point) or None, "late": self._late.get(point)}
            | {"phases": self._phases.spreads(_spread, self._points == point)}
            for point, flown in sorted(self._flown.items())
        ]
        return {
            "format_version": 1,
            "scenario": campaign.name,
            "seed": campaign.seed,
            "planned_runs": campaign.runs,
            "nominal": not campaign.dispersed,
            **_figures(self.outcomes.total(), self.measures, self.values),
            "late": sum(self._late.values()) if self._late else None,
            "phases": self._phases.spreads(_spread),
            "outcomes": dict(self.outcomes.most_common()),
            "dispersions": campaign.dispersions(campaign.nominal(1)).model_dump(),
            "influence": self._influence(),
            "sweep": sweep if campaign.sweeps else [],
            "worst": [row["run"] for row in self.worst],
        }

    def _influence(self) -> dict[str, dict[str, float]]:
        """Each input's share of the variance, from a linear fit within the points of the sweep."""
        both, count = np.hstack([self.values, self._inputs]), len(self.measures)
        if len(both) < _LEAST_FOR_SHARES * len(set(self._points.tolist())) or not len(both):
            return {}
        for point in np.unique(self._points):
            both[self._points == point] -= both[self._points == point].mean(axis=0)
        spread = both.std(axis=0)
        varies = spread > 1e-12
        both = both * varies / np.where(varies, spread, 1.0)
        slopes = np.linalg.lstsq(both[:, count:], both[:, :count], rcond=None)[0]
        shares = slopes * (both[:, count:].T @ both[:, :count]) / len(both)  # They sum to the fit's R squared.
        used = [k for k in range(len(INPUTS)) if varies[count + k]]
        return {
            name: {INPUTS[k]: max(float(shares[k, m]), 0.0) for k in sorted(used, key=lambda k: -shares[k, m])}
            for m, name in enumerate(self.measures)
            if used
        }


def _figures(flown: int, measures: tuple[str, ...], values: Floats) -> dict[str, Any]:
    """The spreads are of the runs that arrived."""
    found: dict[str, Any] = {"runs": flown, "arrived": len(values), "arrival_rate": len(values) / max(flown, 1)}
    found["arrival_rate_95"] = list(wilson(len(values), flown))
    return found | {name: _spread(column) for name, column in zip(measures, values.T, strict=True)}


def _spread(column: Floats) -> dict[str, float] | None:
    if not len(column):
        return None
    levels = {"min": 0, **{f"p{level}": level for level in PERCENTILES}, "max": 100}
    return {"mean": float(column.mean()), **{key: float(np.percentile(column, level)) for key, level in levels.items()}}
