"""What each telemetry point means, its unit, and the group that it is shown in."""

from typing import NamedTuple

from ground.console.points import SENT, STATUS_PACKETS, TRUTH
from guidance.units import unit_of
from hil.dictionary.telemetry import TELEMETRY

_TIME_POINTS = ("t_s", "arrival_s", "forecast_s", "drift_ends_s", "drift_arrives_s", "predicted_arrival_s")
"""Those that are instants, in seconds from the epoch."""

_CIRCULAR = ("longitude_deg", "mean_longitude_deg", "raan_deg", "argp_deg", "phase_deg")
_ELEMENTS = {
    "a_km": "semi-major axis",
    "e": "eccentricity",
    "i_deg": "inclination",
    "raan_deg": "RAAN",
    "argp_deg": "argument of perigee",
}
_STATE = {
    **{f"{axis}_km": f"position, {axis}" for axis in "xyz"},
    **{f"v{axis}_km_s": f"velocity, {axis}" for axis in "xyz"},
}
_ENGINE = {
    "thrust_scale": "thrust, as a share of the rated",
    "misalignment_aside_deg": "thrust misalignment, aside",
    "misalignment_across_deg": "thrust misalignment, across",
}
_GROUPS = {
    "Mode": {
        "mode": "operating mode",
        "status": "fault status",
        "pilot": "guidance mode",
        "law": "guidance law",
        "has_plan": "plan loaded",
        "law_error": "error that the law steers on",
    },
    "Orbit": {
        "longitude_deg": "longitude, east",
        "mean_longitude_deg": "mean longitude, east",
        "latitude_deg": "geodetic latitude",
        **_ELEMENTS,
        "phase_deg": "phase",
        "perigee_altitude_km": "perigee altitude",
        "apogee_altitude_km": "apogee altitude",
        "frame": "frame of the elements",
        "elements": "kind of elements",
    },
    "Propulsion": {
        "propellant_kg": "propellant",
        "mass_kg": "mass",
        "engine": "engine in use",
        "exhaust_m_s": "exhaust speed",
        "delta_v_spent_m_s": "delta-v spent on this transfer",
        **_ENGINE,
        **{f"u{axis}": f"thrust direction, {axis}" for axis in "xyz"},
    },
    "Power": {
        "available_w": "power that the engine may draw",
        "throttle_w": "throttle setting",
        "thrust_n": "thrust at that setting",
        "power_age_s": "age of the last reading of the power",
        "array_power_w": "array's power, square to the Sun",
        "radiation_loss": "share of the array's power lost to protons",
        "dose_mev_g": "displacement damage dose, from that loss",
    },
    "Target": {
        **{f"target_{name}": f"target {words}" for name, words in _ELEMENTS.items()},
        "target_longitude_deg": "target longitude",
        "target_node_deg": "moving target's RAAN",
        "target_phase_deg": "moving target's phase",
        "target_local_time_h": "target LTAN",
        "node_rate_deg_day": "moving target's RAAN rate",
        "phase_rate_deg_day": "moving target's phase rate",
        **{f"to_go_{name}": f"{words} to go" for name, words in _ELEMENTS.items()},
        "ground_track_km": "east of the ground track",
        "to_go_phase_deg": "phase to go",
    },
    "Progress": {
        "progress": "share of the transfer done",
        "arrival_s": "forecast arrival",
        "propellant_margin_kg": "propellant margin at arrival",
        "forecast_s": "time that the forecast was flown from",
        "delta_v_left_m_s": "delta-v to go, by the board",
        "plan_left_s": "time left in the plan",
        "solver": "state of the board's optimiser",
        "predicted_arrival_s": "arrival, by the board's optimiser",
        "predicted_propellant_kg": "propellant to go, by the board's optimiser",
        "drift_a_km": "drift orbit's semi-major axis",
        "drift_i_deg": "drift orbit's inclination",
        "drift_ends_s": "end of the drift",
        "drift_arrives_s": "arrival, by the phasing plan",
    },
    "Eclipse": {
        "in_shadow": "in the Earth's shadow",
        "eclipse_in_s": "time to the next eclipse",
        "eclipse_length_s": "length of the next eclipse",
    },
    "Navigation": {
        **_STATE,
        "outage_s": "time without navigation",
        "fix_age_s": "age of the last fix",
        "fixes": "fixes used",
        "outliers": "fixes rejected",
        **{f"sigma_{name}": f"sigma of the {words}" for name, words in (_STATE | _ENGINE).items()},
    },
    "Attitude": {
        **{f"q{part}": f"commanded quaternion, {part}" for part in "xyzw"},
        **{f"w{axis}_rad_s": f"body rate, {axis}" for axis in "xyz"},
        **{f"{part}_axis_{axis}": f"{part} axis in the body, {axis}" for part in ("thrust", "array") for axis in "xyz"},
        "array_cosine": "cosine of the Sun's angle to the array",
    },
    "Board": {
        "queued": "commands in the queue",
        "commands_done": "commands completed",
        "commands_failed": "commands failed",
        "steps": "guidance steps",
        "worst_step_us": "longest step",
        "overruns": "steps over their budget",
        "bad_packets": "damaged packets",
        "events_throttled": "events held back",
        "restarts": "restarts",
        "state_writes": "writes of the stored state",
    },
    "Truth, from the simulation": {
        **{f"truth_{name}": f"true {_ELEMENTS[name]}" for name in ("a_km", "e", "i_deg")},
        "truth_mass_kg": "true mass",
        "truth_position_error_km": "true error of the board's position",
    },
}
OTHER_GROUP = "Other"
"""For a point in a record from another release."""

_PLACES = {name: (group, meaning) for group, meanings in _GROUPS.items() for name, meaning in meanings.items()}
_CHOICES = {field.name: list(field.choices) for packet in STATUS_PACKETS for field in TELEMETRY[packet].fields}


class Point(NamedTuple):
    name: str
    meaning: str
    unit: str
    group: str
    source: str
    """`board`, `derived` or `truth`."""
    kind: str
    """`number`, `angle` for one that goes round the circle, `time` or `word`."""
    choices: list[str]
    """The words that it can be."""


def point_named(name: str) -> Point:
    group, meaning = _PLACES.get(name, (OTHER_GROUP, name.replace("_", " ")))
    choices = _CHOICES.get(name, [])
    kind = "word" if choices else "time" if name in _TIME_POINTS else "angle" if name in _CIRCULAR else "number"
    unit = "UTC" if kind == "time" else unit_of(name)
    source = "truth" if name in TRUTH else "board" if name in SENT else "derived"
    return Point(name, meaning[0].upper() + meaning[1:], unit, group, source, kind, choices)


def catalogue_of(names: list[str]) -> list[Point]:
    """The points of those names, in the order of their groups."""
    known = [name for name in _PLACES if name in names]
    return [point_named(name) for name in (*known, *(name for name in names if name not in _PLACES))]
