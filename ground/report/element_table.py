"""The table of a run's elements: at the start, at the end and as targeted, with a verdict on each."""

import math
from typing import NamedTuple

from ground.loop.result import Result, history_of
from ground.scenario.course import course_of
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from ground.truth.elements import elements_of
from ground.truth.sky import longitude_deg
from guidance.records import Floats

_ELEMENTS = (
    ("a_km", "a (km)", ".2f"),
    ("e", "e", ".6f"),
    ("i_deg", "i (deg)", ".4f"),
    ("raan_deg", "RAAN (deg)", ".3f"),
    ("argp_deg", "arg. of perigee (deg)", ".3f"),
)


class ElementRow(NamedTuple):
    element: str
    start: str
    final: str
    target: str
    verdict: str


def frame_note(result: Result) -> str:
    return f"Elements are measured from {history_of(result).frame.words}."


def element_rows(scenario: Scenario, result: Result) -> list[ElementRow]:
    history = history_of(result)
    target, judged, prefix = history.target, history.judged_state, "mean " if result.final_mean else ""
    last = history.phases[-1].scenario
    course, t_s = course_of(last, target), result.days * DAY_S
    misses = course.misses(t_s, judged, last.tolerance, result.final.longitude_deg)
    misses |= station.misses_at(t_s) if (station := history.phases[-1].station) else {}
    first = history.frame.judged(0.0, scenario.initial_state, bool(result.final_mean))
    start = elements_of(first)
    rows = []
    for name, label, style in _ELEMENTS:
        wanted, verdict = "free", ""
        if name in misses:
            miss, box = misses[name]
            moved = target.moves and name == "raan_deg"
            value = round(float(course.node_deg(t_s)) % 360.0, 3) if moved else getattr(target, name)
            wanted, verdict = f"{value:.10g} +/- {box:g}", _verdict(miss, box)
        elif name == "raan_deg" and "local_time_min" in misses:
            wanted = "by LTAN"
        ends = (format(float(getattr(end, name)), style) for end in (start, elements_of(judged)))
        rows.append(ElementRow(prefix + label, next(ends), next(ends), wanted, verdict))
    if target.longitude_deg is not None and target.is_inclined_operation:
        miss, box = misses["mean_longitude_deg"]
        offs_deg = float(course.errors(0.0, first)["mean_longitude_deg"]), miss, 0.0
        begun_deg, ended_deg, slot_deg = (math.remainder(target.longitude_deg + off, 360.0) for off in offs_deg)
        cells = f"{begun_deg:.3f}", f"{ended_deg:.3f}", f"{slot_deg:.10g} +/- {box:g}"
        rows.append(ElementRow("mean longitude (deg east)", *cells, _verdict(miss, box)))
    elif target.longitude_deg is not None:
        miss, box = misses["longitude_deg"]
        start_deg, slot_deg = (
            longitude_deg(scenario.epoch, 0.0, scenario.initial_state[:3]),
            math.remainder(target.longitude_deg, 360.0),
        )
        cells = f"{start_deg:.3f}", f"{result.final.longitude_deg:.3f}", f"{slot_deg:.10g} +/- {box:g}"
        rows.append(ElementRow("longitude (deg east)", *cells, _verdict(miss, box)))
    if target.bound_km is not None:
        side = "below" if target.perigee_above_km is None else "above"
        begun, ended = (f"{end.perigee_altitude_km:.1f}" for end in (start, elements_of(judged)))
        aimed, verdict = f"{side} {target.bound_km:g}", _verdict(*misses[f"perigee_{side}_km"])
        rows.append(ElementRow(f"{prefix}perigee altitude (km)", begun, ended, aimed, verdict))
    if target.local_time_h is not None:
        miss, box = misses["local_time_min"]
        begun, ended, aimed = (
            _clock(target.local_time_h + off / 60.0) for off in (course.errors(0.0, first)["local_time_min"], miss, 0.0)
        )
        rows.append(ElementRow("LTAN", begun, ended, f"{aimed} +/- {box:g} min", _verdict(miss, box)))
    if target.phase_deg is not None:
        miss, box = misses["phase_deg"]
        cells = f"{course.errors(0.0, first)['phase_deg']:.3f}", f"{miss:.3f}", f"0 +/- {box:g}"
        rows.append(ElementRow("phase error (deg)", *cells, _verdict(miss, box)))
    if target.repeat is not None:
        miss, box = misses["ground_track_km"]
        cells = f"{course.errors(0.0, first)['ground_track_km']:.3f}", f"{miss:.3f}", f"0 +/- {box:g}"
        rows.append(ElementRow("ground track (km east)", *cells, _verdict(miss, box)))
    return rows


def _verdict(miss: float, box: float) -> str:
    return "inside" if abs(miss) <= box else "outside"


def _clock(hours: Floats | float) -> str:
    minutes, seconds = divmod(round(3600.0 * float(hours)) % 86400, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
