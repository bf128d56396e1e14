"""The charts of a transfer that is judged on mean elements: those, the eccentricity vector, and the errors."""

from collections.abc import Callable

import numpy as np

from ground.loop.result import History
from ground.loop.rows import STATE, TIME
from ground.report.traces import BLUE, GREEN, INK, Chart, Trace, chart_over, dots, level, line
from ground.scenario.course import allowed, course_of
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from ground.truth.elements import Elements, elements_of
from guidance.records import Floats

_SAMPLES = 8000
_ERRORS = {
    "raan_deg": ("RAAN error", "degrees"),
    "local_time_min": ("LTAN error", "minutes"),
    "ground_track_km": ("Ground track error", "km east"),
    "phase_deg": ("Phase error", "degrees"),
}
_LAST_DAYS, _ZOOM = 3.0, 5.0  # The last days are drawn again, to so many tolerances.


def mean_history(history: History) -> tuple[Floats, Floats]:
    """Times, and mean states in the target's frame. A random sample does not beat with the orbit."""
    rows = history.rows
    picked = np.unique(np.r_[0, np.random.default_rng(0).integers(len(rows), size=_SAMPLES), len(rows) - 1])
    return rows[picked, TIME], history.frame.mean(rows[picked, TIME], rows[picked, STATE])


def mean_charts(scenario: Scenario, history: History, times_s: Floats, states: Floats) -> list[Chart]:
    days, found = times_s / DAY_S, [_eccentricity_vector(scenario, history, elements_of(states))]
    for name, error in course_of(scenario, history.target).errors(times_s, states).items():
        if name in _ERRORS:
            (title, unit), box = _ERRORS[name], allowed(scenario.tolerance, name)
            edges = [level("tolerance", days, sign * box) | {"showlegend": sign > 0} for sign in (1, -1)]
            found.append(chart_over(float(days[-1]), title, unit, [dots("flown", days, error)]))
            if history.station_keeping:  # Station-keeping has charts of its own.
                continue
            found.append(chart_over(0.0, f"{title}, at the end", unit, [line("flown", days, error), *edges]))
            layout = found[-1].figure["layout"]
            layout["xaxis"]["range"] = [max(days[-1] - _LAST_DAYS, 0.0), max(days[-1], 1e-3)]
            layout["yaxis"]["range"] = [-_ZOOM * box, _ZOOM * box]
    return found


def _eccentricity_vector(scenario: Scenario, history: History, orbit: Elements) -> Chart:
    def drawn(draw: Callable[..., Trace], name: str, e: Floats, argp_deg: Floats, *style: object) -> Trace:
        return draw(name, e * np.cos(np.radians(argp_deg)), e * np.sin(np.radians(argp_deg)), *style)

    target, box = history.target, scenario.tolerance
    traces = [
        drawn(dots, "flown", orbit.e, orbit.argp_deg, BLUE),
        drawn(dots, "end", orbit.e[-1:], orbit.argp_deg[-1:], INK, 8.0),
    ]
    if target.e is not None:
        half_deg = 180.0 if target.argp_deg is None or target.e == 0.0 else box.angle_deg
        arc_deg = (target.argp_deg or 0.0) + np.linspace(-half_deg, half_deg, 60)
        edge = np.r_[np.full(60, target.e + box.e), np.full(60, max(target.e - box.e, 0.0)), target.e + box.e]
        traces.append(drawn(line, "target", edge, np.r_[arc_deg, arc_deg[::-1], arc_deg[0]], GREEN))
    chart = chart_over(0.0, "Mean eccentricity vector", "e sin(arg. of perigee)", traces, scaleanchor="x")
    chart.figure["layout"]["xaxis"] = {"title": {"text": "e cos(arg. of perigee)"}, "exponentformat": "none"}
    return chart
