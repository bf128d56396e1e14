"""The charts of a mission of several phases: its propellant, and for each phase those that answer its own question."""

from dataclasses import replace
from html import escape
from itertools import cycle

import numpy as np

from ground.loop.logbook import FlownPhase
from ground.loop.result import History
from ground.loop.rows import MASS, TIME, rows_between
from ground.report.charts import chart_parts
from ground.report.question import led_by_the_answer
from ground.report.sections import Part
from ground.report.series import Series, series_of
from ground.report.station_keeping_charts import station_keeping_charts
from ground.report.traces import BLUE, GREEN, INK, ORANGE, RED, Chart, chart_over, line
from ground.scenario.frames import frame_of
from ground.scenario.orbits import Target
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S

_NO_TARGET = Target(None, None, None, None, None)


def mission_parts(scenario: Scenario, series: Series, history: History) -> list[Part]:
    """The first is the answer. The charts of the whole run come last, and show no target."""
    own_parts, before = [], None
    for number, phase in enumerate(history.phases, start=1):
        charts = _transfer_charts(phase, history) if phase.target != before else []
        charts += station_keeping_charts(phase.station) if phase.station else []
        titled = [chart._replace(title=f"{chart.title}, phase {number}") for chart in charts]
        own_parts.append(Part(f"Phase {number}: {escape(phase.scenario.phase_name or '')}", titled))
        before = phase.target
    whole = chart_parts(scenario, series, replace(history, target=_NO_TARGET, station_keeping=None))
    return [Part("What did each phase cost?", [_propellant_chart(history)]), *own_parts, *whole]


def _transfer_charts(phase: FlownPhase, history: History) -> list[Chart]:
    from_s, until_s = phase.start.t_s, (phase.arrivals[0] if phase.arrivals and phase.station else phase.end).t_s
    if len(rows := rows_between(history.rows, from_s, until_s)) < 2:
        return []
    scenario, plans = phase.scenario, [] if from_s else history.plans
    own = History(rows, [], phase.target, frame_of(scenario, phase.target), history.judged_state, plans, None)
    charts = led_by_the_answer(scenario, own, chart_parts(scenario, series_of(own), own))[0].charts
    for chart in charts:
        axis = chart.figure["layout"]["xaxis"]
        axis["range"] = [max(axis["range"][0], from_s / DAY_S), until_s / DAY_S]
    return charts


def _propellant_chart(history: History) -> Chart:
    first_kg, traces = history.phases[0].start.mass_kg, []
    for (number, phase), colour in zip(enumerate(history.phases, start=1), cycle((BLUE, ORANGE, GREEN, INK, RED))):
        start, end = phase.start, phase.end
        rows = rows_between(history.rows, start.t_s, end.t_s)
        times_s = np.r_[start.t_s, rows[:, TIME], end.t_s]
        masses_kg = np.r_[start.mass_kg, rows[:, MASS], end.mass_kg]
        traces.append(line(f"phase {number}", times_s / DAY_S, first_kg - masses_kg, colour))
    return chart_over(1.01 * history.phases[-1].end.t_s / DAY_S, "Propellant used", "kg", traces)
