"""A run in words, for both the terminal and the report."""

import math
from typing import Any, NamedTuple

from ground.digits import figure
from ground.loop.difference import is_for_burns_alone
from ground.loop.protected_region import LOWEST_ALTITUDE_KM
from ground.loop.result import Result, history_of
from ground.report.budget import mission_headline
from ground.scenario.course import course_of
from ground.scenario.pilots import pilots_of
from ground.scenario.radiation import cell_of
from ground.scenario.resolved import Scenario
from ground.scenario.weather import weather_in_words
from ground.truth.constants import DAY_S, YEAR_DAYS
from ground.truth.elements import elements_of
from ground.truth.sky import longitude_deg
from guidance.records import Floats

_MONTH_DAYS = 27.3
"""In less than the Moon's period, an orbit may not even have crossed its deadbands."""
_LAST_DIGIT_DAYS = 0.01
_LEADING = 5
_ROUGH_LOSS = "The array's loss is a rough figure, from AP8's static belt: use it to compare paths and glasses."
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


def headline(result: Result) -> str:
    if result.phases:
        return mission_headline(result)
    station = history_of(result).station_keeping
    if result.outcome == "arrived" and station:
        arrival = f"Arrived in {station.times_s[0] / DAY_S:.2f} days"
        places = f" at {len(station.stays)} stations" * (len(station.stays) > 1)
        return f"{arrival}, followed by {station.seconds / DAY_S:.2f} days of station-keeping{places}."
    if result.outcome == "arrived" and (days := _arrival_days(result)) < result.days - _LAST_DIGIT_DAYS:
        return f"Arrived in {days:.2f} days, and the run ended on day {result.days:.2f}."
    if result.outcome == "arrived":
        return f"Arrived in {result.days:.2f} days."
    if station:
        began = f"Began station-keeping on day {station.times_s[0] / DAY_S:.2f}"
        return f"{began}, and ended ({result.outcome}) on day {result.days:.2f}: {result.reason}."
    return f"Did not arrive ({result.outcome}) after {result.days:.2f} days: {result.reason}."


def _arrival_days(result: Result) -> float:
    """A run goes on past its arrival to wait for a pass or a command, and the board's events then say when it was."""
    changes = [event for event in result.events if event["event"] == "mode_changed"]
    return float(changes[-1]["t_s"]) / DAY_S if changes and changes[-1]["text"] == "arrived" else result.days


def flown_by(scenario: Scenario, result: Result) -> str:
    if result.plan is None:
        return pilots_of(scenario)
    return f"plan {result.plan['method']}" + (f" for {result.law}" if result.plan["method"] == "gains" else "")


def totals(result: Result) -> dict[str, str]:
    return {
        "Propellant": f"{figure(result.propellant_kg)} kg",
        "Delta-v": f"{figure(result.delta_v_m_s)} m/s",
        "Thrusting": f"{figure(result.thrust_days, 2)} days",
        "In eclipse": f"{result.eclipse_days:.2f} days",
        "Lowest altitude": f"{round(result.min_altitude_km):,} km",
        "Inner belt": f"{result.inner_belt_days:.2f} days",
        "Outer belt": f"{result.outer_belt_days:.2f} days",
        **_crossings(result),
        "Engine starts": f"{result.engine_starts:,}",
        "Peak slew": f"{result.peak_slew_deg_s:.3g} deg/s",
        "Steps": f"{result.steps:,}",
        **_array(result),
        **_attitude(result),
        **_after_arrival(result),
    }


def leading_totals(result: Result) -> dict[str, str]:
    """The few that matter most to this mission."""
    found = totals(result)
    keys = dict.fromkeys(["Propellant", "Delta-v", *_after_arrival(result), *_array(result), *found])
    return {key: found[key] for key in list(keys)[:_LEADING]}


def _array(result: Result) -> dict[str, str]:
    if (array := result.array) is None:
        return {}
    damage = {"Array loss": "{radiation_loss:.2%}".format(**array), "Dose": "{dose_mev_g:.3g} MeV/g".format(**array)}
    return (damage if array["dose_mev_g"] else {}) | {"Final array power": f"{figure(array['power_w'], 0)} W"}


def _crossings(result: Result) -> dict[str, str]:
    """For a flight that reaches the region's height."""
    is_high = result.belt_crossings or result.max_apogee_altitude_km > LOWEST_ALTITUDE_KM
    return {"GEO region crossings": f"{result.belt_crossings:,}"} if is_high else {}


def _attitude(result: Result) -> dict[str, str]:
    if (body := result.attitude) is None:
        return {}
    return {
        "Peak body rate": "{peak_rate_deg_s:.3g} deg/s".format(**body),
        "Peak acceleration": "{peak_acceleration_deg_s2:.3g} deg/s^2".format(**body),
        "Mean array cosine": "no sunlight" if body["mean_array_cosine"] is None else f"{body['mean_array_cosine']:.4f}",
    }


def _after_arrival(result: Result) -> dict[str, str]:
    found = {}
    if kept := result.keeping:
        found["Station-keeping"] = f"{figure(kept['delta_v_m_s'])} m/s in {kept['burns']:,} burn" + "s" * (
            kept["burns"] != 1
        )
        caution = f", from only {figure(kept['days'], 2)} days" * (kept["days"] < _MONTH_DAYS)
        found["Yearly cost"] = f"{figure(kept['delta_v_m_s_a_year'])} m/s{caution}"
        found["Outside the box"] = f"{figure(kept['days_outside'], 2)} days"
    if result.ring_clearance_km is not None:
        found["Nearest to the GEO belt"] = f"{result.ring_clearance_km:,.0f} km"
    if (left := result.disposal) and left["iadc_margin_km"] is not None:
        found["Over the IADC's bound"] = "{iadc_margin_km:,.1f} km".format(**left)
    if left and (words := _reentry(left)):
        found["Re-entry"] = words
    return found


def _reentry(left: dict[str, Any]) -> str:
    likely, earliest, latest = (left[f"reentry_{name}days"] for name in ("", "earliest_", "latest_"))
    if earliest is None:
        return "not known" if left["reentry_note"] else ""
    unit, unit_days = ("days", 1.0) if (likely or earliest) < 2.0 * YEAR_DAYS else ("years", YEAR_DAYS)

    def rough(days: float) -> str:
        return f"{float(f'{days / unit_days:.2g}'):,g}"

    if likely is None:
        return f"in {rough(earliest)} {unit} or more"
    until = "or more" if latest is None else f"to {rough(latest)}"
    return f"in about {rough(likely)} {unit} ({rough(earliest)} {until})"


def notes(result: Result) -> list[str]:
    """What must be read with the totals."""
    note = result.disposal and result.disposal["reentry_note"]
    is_damaged = bool(result.array and result.array["dose_mev_g"])
    return [f"Re-entry: {note}."] * bool(note) + [_ROUGH_LOSS] * is_damaged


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


def settings(scenario: Scenario, result: Result) -> dict[str, str]:
    environment = scenario.environment
    degree = f"gravity {environment.gravity_degree}x{environment.gravity_degree}"
    forces = [degree if force == "gravity" else force for force in environment.forces]
    faults = [f"{key} = {value}" for key, value in scenario.faults.model_dump(exclude_defaults=True).items()]
    return {
        "Epoch": f"{scenario.epoch.utc:%Y-%m-%d %H:%M:%S} UTC",
        "Spacecraft": f"{scenario.spacecraft.mass_kg:,g} kg",
        "Engine": ", then ".join(f"{engine.force_n:.4g} N at {engine.rated_isp_s:g} s" for engine in scenario.engines),
        **_array_given(scenario),
        "Guidance": f"{flown_by(scenario, result)}, every {scenario.guidance.step_s:g} s",
        **_predicted(scenario, result),
        **_target_rates(result),
        "Forces": ", ".join(["two-body", *forces]),
        **({"Space weather": weather_in_words(scenario)} if "drag" in forces else {}),
        "Eclipse": environment.eclipse,
        **({"Faults": ", ".join(faults)} if faults else {}),
        "Link": result.link,
        **link_facts(result),
        "Command digest": result.command_digest,
    }


def _array_given(scenario: Scenario) -> dict[str, str]:
    if not (array := scenario.array):
        return {}
    parts = [f"{array.power_w:,g} W when new, less {array.bus_w:,g} W for the bus"]
    if array.coverglass_um:
        cell = cell_of(array)
        parts.append(f"{array.coverglass_um:g} µm of glass on cells with C = {cell.c:g}, Dx = {cell.dx_mev_g:g} MeV/g")
    if array.ageing_per_year:
        parts.append(f"ageing of {100.0 * array.ageing_per_year:g}% a year")
    return {"Array": "; ".join(parts)}


def _predicted(scenario: Scenario, result: Result) -> dict[str, str]:
    if (plan := result.plan) is None:
        return {}
    part = ", for the burns alone" * is_for_burns_alone(scenario, plan["method"])
    return {"Predicted": f"{plan['days']:.2f} days, {figure(plan['propellant_kg'])} kg{part}"}


def _target_rates(result: Result) -> dict[str, str]:
    if "node_rate_deg_day" not in result.target:
        return {}
    phase = ", phase {phase_rate_deg_day:.4f} deg/day" * ("phase_deg" in result.target)
    found = {"Target's motion": f"RAAN {{node_rate_deg_day:.5f}} deg/day{phase}"}
    if "repeat" in result.target:
        through = ", through {node_longitude_deg:.4f} east" * ("node_longitude_deg" in result.target)
        found["Ground track"] = "{repeat[0]} revolutions in {repeat[1]} days" + through
    return {name: words.format(**result.target) for name, words in found.items()}


def filter_facts(result: Result) -> dict[str, str]:
    """The navigation filter's final estimates. Each +/- is one standard deviation."""
    if not (found := result.navigation):
        return {}
    angles = " and ".join(
        f"{found[name]:.2f} +/- {found[f'sigma_{name}']:.2f}"
        for name in ("misalignment_aside_deg", "misalignment_across_deg")
    )
    state = "+/- {sigma_position_km:.2g} km and {sigma_velocity_m_s:.2g} m/s".format(**found)
    return {
        "Estimated thrust": "{thrust_scale:.3f} +/- {sigma_thrust_scale:.3f} of the rated".format(**found),
        "Misalignment": f"{angles} deg",
        "Navigation": f"{state}, from {found['fixes']:,} fixes and {found['outliers']:,} outliers",
    }


def link_facts(result: Result) -> dict[str, str]:
    found = {}
    if board := result.board:
        counts = f"{board['overruns']:,} overruns, {board['restarts']:,} restarts, {result.resends:,} packets resent"
        found["Board"] = f"worst step {board['worst_step_us']:,.0f} us, {counts}"
    if realtime := result.realtime:
        found["Real time"] = f"a step every {1e3 * realtime['period_s']:.4g} ms, {realtime['misses']:,} missed"
        if realtime["latency_ms"]:
            found["Latency"] = ", ".join(f"{name} {value:.3g} ms" for name, value in realtime["latency_ms"].items())
    return found
