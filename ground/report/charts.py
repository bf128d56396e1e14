"""The report's charts against time."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ground.loop.result import History
from ground.loop.tracking import Estimates
from ground.report.series import Series, curves_of
from ground.report.traces import BLUE, INK, ORANGE, RED, Trace, dashed, dots, level, line
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from guidance.records import Floats


class Chart(NamedTuple):
    title: str
    figure: dict[str, Any]


def chart_over(days: float, title: str, unit: str, traces: list[Trace], note: str = "", **y_axis: Any) -> Chart:
    layout = {
        "xaxis": {"title": {"text": "days"}, "range": [0.0, max(days, 1e-3)], "zeroline": False},
        "yaxis": {"title": {"text": unit}, "automargin": True, "zeroline": False, "exponentformat": "none"} | y_axis,
        "margin": {"l": 60, "r": 10, "t": 26, "b": 42},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
        },
        "annotations": [{"text": note, "showarrow": False, "xref": "paper", "yref": "paper"}] if note else [],
    }
    return Chart(title, {"data": traces, "layout": layout})


def charts(scenario: Scenario, series: Series, history: History) -> list[Chart]:
    days, orbit, target, eclipses = series.days, series.elements, history.target, history.eclipses

    chart = partial(chart_over, float(days[-1]))
    curves = [curves_of(plan) for plan in history.plans if plan.schedule]

    def planned(quantity: str) -> list[Trace]:
        return [dashed("planned", curve["days"], curve[quantity], not n) for n, curve in enumerate(curves)]

    def element(title: str, unit: str, values: Floats, name: str) -> Chart:
        wanted = getattr(target, name)
        goal = [] if wanted is None else [level("target", days, wanted)]
        return chart(title, unit, [line("flown", days, values), *planned(name), *goal])

    spans = np.array(eclipses).reshape(-1, 2)
    heights = [
        line("apogee", days, series.apogee_altitude_km, ORANGE),
        line("perigee", days, orbit.perigee_altitude_km),
        *planned("perigee_altitude_km"),
        *[trace | {"showlegend": False} for trace in planned("apogee_altitude_km")],
        level("floor", days, scenario.floor_km, RED),
    ]
    if scenario.limits.max_apogee_altitude_km:
        heights.append(level("ceiling", days, scenario.limits.max_apogee_altitude_km, INK))
    angles = [
        chart(f"{name} angle of the thrust", "degrees", [dots(name.split()[0], days, values, colour)])
        for name, values, colour in (
            ("In-plane steering", series.pitch_deg, BLUE),
            ("Out-of-plane steering", series.yaw_deg, ORANGE),
        )
    ]
    lengths = dots("eclipse", spans[:, 0] / DAY_S, (spans[:, 1] - spans[:, 0]) / 60.0, INK, size=5.0)
    error = line("error", days, np.where(series.error > 0.0, series.error, np.nan))
    found = [
        element("Semi-major axis", "km", np.where(orbit.e < 1.0, orbit.a_km, np.nan), "a_km"),
        element("Eccentricity", "", orbit.e, "e"),
        element("Inclination", "degrees", orbit.i_deg, "i_deg"),
        chart("Perigee and apogee altitude", "km", heights),
        *angles,
        chart("Mass", "kg", [line("mass", days, series.mass_kg), *planned("mass_kg")]),
        chart("Eclipse lengths", "minutes", [lengths], "" if eclipses else "No eclipses", rangemode="tozero"),
        chart(f"Error measure of the {scenario.guidance.law} law", "", [error], type="log", exponentformat="power"),
    ]
    if target.raan_deg is not None:
        found.append(element("Right ascension of the node", "degrees", orbit.raan_deg, "raan_deg"))
    if target.argp_deg is not None:
        found.append(element("Argument of perigee", "degrees", orbit.argp_deg, "argp_deg"))
    if history.estimates is not None:
        found += _filter_charts(chart, history.estimates)
    return found


def _filter_charts(chart: Callable[..., Chart], estimates: Estimates) -> list[Chart]:
    days = estimates.t_s / DAY_S

    def banded(column: int, name: str, colour: str) -> list[Trace]:
        value, sigma = estimates.engine[:, column], estimates.engine_sigmas[:, column]
        edges = [dashed("3 sigma", days, value + sign * 3.0 * sigma, sign > 0 and column != 1) for sign in (1, -1)]
        return [line(name, days, value, colour), *edges]

    def errors(quantity: str, unit: str, columns: slice, factor: float) -> Chart:
        error, sigma = (factor * np.linalg.norm(part[:, columns], axis=1) for part in estimates[3:])
        traces = [dots("estimate less truth", days, error, size=3.0), line("3 sigma", days, 3.0 * sigma, ORANGE)]
        return chart(f"The filter's error in {quantity}", unit, traces, type="log")

    return [
        chart("Estimated thrust, over the rated", "", banded(0, "estimate", BLUE)),
        chart("Estimated misalignment", "degrees", [*banded(1, "aside", BLUE), *banded(2, "across", ORANGE)]),
        errors("position", "km", slice(0, 3), 1.0),
        errors("velocity", "m/s", slice(3, 6), 1e3),
    ]
