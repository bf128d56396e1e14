"""What a run came to, in words, for both the terminal and the report."""

from typing import Any

from ground.digits import figure
from ground.loop.protected_region import LOWEST_ALTITUDE_KM
from ground.loop.result import Result, history_of
from ground.report.budget import mission_headline
from ground.truth.constants import DAY_S, YEAR_DAYS

_MONTH_DAYS = 27.3
"""In less than the Moon's period, an orbit may not even have crossed its deadbands."""
_LAST_DIGIT_DAYS = 0.01
_LEADING = 5
_ROUGH_LOSS = "The array's loss is a rough figure, from AP8's static belt: use it to compare paths and glasses."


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
        burns = f"{kept['burns']:,} burn" + "s" * (kept["burns"] != 1)
        found["Station-keeping"] = f"{figure(kept['delta_v_m_s'])} m/s in {burns}"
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
