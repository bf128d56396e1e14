"""The charts of a commanded attitude."""

import numpy as np

from ground.loop.rows import ARRAY_COSINE, DARK, RATE, TIME
from ground.report.traces import BLUE, ORANGE, RED, Chart, chart_over, dots, level
from ground.scenario.schema import Attitude
from ground.truth.constants import DAY_S
from guidance.records import Floats


def attitude_charts(body: Attitude, rows: Floats) -> list[Chart]:
    days, rates = rows[:, TIME] / DAY_S, np.degrees(rows[:, RATE])
    roll = rates @ body.thrust_axis
    turning = [dots("whole", days, np.linalg.norm(rates, axis=1), BLUE), dots("roll alone", days, abs(roll), ORANGE)]
    if body.max_rate_deg_s:
        turning.append(level("limit", days, body.max_rate_deg_s, RED))
    light = dots("in sunlight", days, np.where(rows[:, DARK] == 0.0, rows[:, ARRAY_COSINE], np.nan))
    return [
        chart_over(float(days[-1]), "Body rate", "degrees a second", turning, rangemode="tozero"),
        chart_over(float(days[-1]), "Cosine of the Sun on the array", "", [light]),
    ]
