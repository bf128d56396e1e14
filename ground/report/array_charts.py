"""The charts of a solar array: its power, the thrust that follows, and what the proton belt has done to it."""

from functools import partial

import numpy as np

from ground.loop.rows import ARRAY_POWER, DOSE, STATE, THRUST, TIME
from ground.planning.averaged.exposure import dose_rate_at, exposure_behind
from ground.report.traces import INK, ORANGE, RED, Chart, Trace, chart_over, dots, level, line
from ground.scenario.radiation import cell_of
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S, EARTH_RADIUS_KM
from ground.truth.elements import elements_of, period_s
from ground.truth.radiation import loss_of
from guidance.records import Floats

_CONTOURS = (0.01, 0.1, 0.5)  # Of the greatest dose rate.
_RADII, _LATITUDES = 100, 61
_MOST_OF_THE_DOSE = 0.99
_SHADES = ("#9dc3ee", "#66a0e0", "#3a7bcb", "#1f56a3", "#12305f")
"""A revolution is drawn in each, from the first to the one by which most of the dose has been taken."""
_VIEW = 0.9  # The chart's width, over the belt's reach.
_LOSS_POINTS = 1000


def array_charts(scenario: Scenario, rows: Floats) -> list[Chart]:
    if (array := scenario.array) is None:
        return []
    days = rows[:, TIME] / DAY_S
    chart = partial(chart_over, float(days[-1]))
    power = [line("in sunlight", days, rows[:, ARRAY_POWER]), level("new, at 1 AU", days, array.power_w, INK)]
    thrust = dots("while it is on", days, np.where(rows[:, THRUST] > 0.0, rows[:, THRUST], np.nan))
    found = [chart("Array power", "W", power), chart("Thrust", "N", [thrust])]
    if not array.coverglass_um:
        return found
    some = np.linspace(0, len(rows) - 1, _LOSS_POINTS).round().astype(int)
    losses = [
        line("flown", days[some], np.array([100.0 * loss_of(*cell_of(array), dose) for dose in rows[some, DOSE]]))
    ]
    if scenario.limits.max_array_loss is not None:
        losses.append(level("limit", days, 100.0 * scenario.limits.max_array_loss, RED))
    dose = [line("dose", days, rows[:, DOSE])]
    return [
        *found,
        chart("Displacement damage dose", "MeV/g", dose, exponentformat="power", rangemode="tozero"),
        chart("Array loss to protons", "% of the power", losses, rangemode="tozero"),
        _path_through_the_belt(array.coverglass_um, rows),
    ]


def _path_through_the_belt(coverglass_um: float, rows: Floats) -> Chart:
    """In the meridian plane, with the dose rate averaged over longitude."""
    exposure = exposure_behind(coverglass_um)[0]
    radii_km = np.linspace(EARTH_RADIUS_KM, exposure.reach_km, _RADII)
    latitudes = np.linspace(-0.5 * np.pi, 0.5 * np.pi, _LATITUDES)
    rates = np.array([[dose_rate_at(exposure, r, sine) for r in radii_km.tolist()] for sine in np.sin(latitudes)])
    traces = [_area("Earth", np.full(_LATITUDES, EARTH_RADIUS_KM), latitudes, INK, "rgba(27, 35, 48, 0.2)")]
    traces += [_contour(rates / rates.max() - share, radii_km, latitudes) for share in _CONTOURS]
    traces[1] |= {"showlegend": True}
    chart = chart_over(0.0, "Path through the proton belt", "km north", traces + _revolutions(rows), scaleanchor="x")
    width_km, layout = _VIEW * float(exposure.reach_km), chart.figure["layout"]
    across = {"title": {"text": "km from the Earth's axis"}, "exponentformat": "none", "constrain": "domain"}
    layout["xaxis"] = across | {"range": [0.0, width_km]}
    layout["yaxis"] |= {"range": [-0.45 * width_km, 0.45 * width_km], "constrain": "domain"}
    layout["legend"] = {"x": 1.0, "y": 0.5}
    return chart


def _contour(excess: Floats, radii_km: Floats, latitudes: Floats) -> Trace:
    """Round where that is positive: along its inner edge to the north, and back along its outer edge."""

    def edge(ray: Floats, radii: Floats) -> float:
        first = max(int(np.argmax(ray > 0.0)), 1)
        return float(np.interp(0.0, ray[first - 1 : first + 1], radii[first - 1 : first + 1]))

    crossed = excess.max(axis=1) > 0.0
    inner, outer = ([edge(ray[::way], radii_km[::way]) for ray in excess[crossed]] for way in (1, -1))
    around = np.r_[latitudes[crossed], latitudes[crossed][::-1]]
    return _area("belt", np.r_[inner, outer[::-1]], around, ORANGE, "rgba(224, 138, 30, 0.25)")


def _area(name: str, radii_km: Floats, latitudes: Floats, edge: str, fill: str) -> Trace:
    x, y = (np.append(part, part[0]) for part in (radii_km * np.cos(latitudes), radii_km * np.sin(latitudes)))
    style = {"line": {"color": edge, "width": 0.6}, "fill": "toself", "fillcolor": fill, "showlegend": False}
    return line(name, x, y) | style


def _revolutions(rows: Floats) -> list[Trace]:
    """With no dose, they are spread over the whole flight."""
    t_s, dose, found = rows[:, TIME], rows[:, DOSE], []
    last = int(np.argmax(dose >= _MOST_OF_THE_DOSE * dose[-1])) if dose[-1] else len(rows) - 1
    for from_s, shade in zip(np.linspace(0.0, t_s[last], len(_SHADES)), _SHADES, strict=True):
        a_km = float(elements_of(rows[np.searchsorted(t_s, from_s), STATE]).a_km)
        span_s = period_s(a_km) if a_km > 0.0 else 0.0
        begin_s = max(min(from_s, t_s[-1] - span_s), 0.0)
        first, end = np.searchsorted(t_s, [begin_s, begin_s + span_s])
        x, y, z = rows[first : end + 1, STATE][:, :3].T
        found.append(line(f"day {begin_s / DAY_S:.{0 if t_s[last] > 10.0 * DAY_S else 1}f}", np.hypot(x, y), z, shade))
    return found
