"""The chart of a move along the geostationary belt."""

import numpy as np

from ground.loop.result import History
from ground.loop.rows import STATE, TIME
from ground.report.series import Series
from ground.report.traces import Chart, chart_over, level, line
from ground.scenario.resolved import Scenario
from ground.truth.constants import SYNCHRONOUS_KM
from ground.truth.frames import OF_DATE, ElementFrame
from ground.truth.sky import geographic_deg, mean_longitude_deg

_NEAR = 0.05
"""Within this share of the synchronous radius, the longitude changes by under 30 degrees a day."""


def longitude_charts(scenario: Scenario, series: Series, history: History) -> list[Chart]:
    """One, if the target has a longitude and the whole run is near the belt. It does not jump at 180 degrees."""
    slot_deg, times_s = history.target.longitude_deg, history.rows[:, TIME]
    if slot_deg is None or np.any(np.abs(series.elements.a_km / SYNCHRONOUS_KM - 1.0) > _NEAR):
        return []
    states = ElementFrame(OF_DATE, scenario.epoch).from_gcrf(times_s, history.rows[:, STATE])
    if history.target.is_inclined_operation:
        unit, east_deg = "degrees east, mean", mean_longitude_deg(scenario.epoch, times_s, states)
    else:
        unit, east_deg = "degrees east", geographic_deg(scenario.epoch, times_s, states[:, :3])[0]
    east_deg = np.unwrap(east_deg, period=360.0)
    slot_deg += 360.0 * round((east_deg[-1] - slot_deg) / 360.0)
    traces = [line("flown", series.days, east_deg), level("target", series.days, slot_deg)]
    return [chart_over(float(series.days[-1]), "Longitude", unit, traces)]
