"""Flies one run of a campaign, in whichever process, and gives back its row."""

from typing import Any

import numpy as np

from ground.campaign.budget import phase_cells, phase_columns, phase_names
from ground.campaign.definition import Campaign
from ground.campaign.deployment import flown_of, satellites_of
from ground.campaign.dispersion import INPUTS
from ground.loop.closed_loop import ClosedLoop
from ground.loop.result import Result, history_of
from ground.planning.preflight import ready_to_fly
from ground.scenario.deadline import days_late
from ground.truth.constants import DAY_S
from ground.truth.elements import elements_of

RESULTS = (
    "outcome",
    "days",
    "propellant_kg",
    "delta_v_m_s",
    "eclipse_days",
    "min_altitude_km",
    "inner_belt_days",
    "outer_belt_days",
    "engine_starts",
    "shadow_commands",
)
FINALS = ("a_km", "e", "i_deg", "longitude_deg")
OF_THE_ARRAY = {"dose_mev_g": "dose_mev_g", "radiation_loss": "radiation_loss", "array_power_w": "power_w"}
"""Each column, and its key in the summary's `array`."""
TRACKED = ("a_km", "e", "i_deg", "perigee_altitude_km")

_TRACK_POINTS = 40

Row = dict[str, Any]


def columns(campaign: Campaign) -> list[str]:
    return [
        "run",
        *campaign.sweeps,
        *INPUTS,
        *RESULTS,
        *(f"final_{name}" for name in FINALS),
        "command_digest",
        "reason",
        "estimated_thrust_scale",
        "within_3_sigma",
        "end_utc",
        *OF_THE_ARRAY,
        "late_days",
        *phase_columns(len(phase_names(campaign))),
    ]


def failed_row(campaign: Campaign, run: int, reason: str) -> Row:
    return {"run": run, **campaign.swept(run), "outcome": "error", "reason": " ".join(reason.split())}


def fly_run(campaign: Campaign, run: int) -> Row:
    """With `track`: the days, and the tracked elements at evenly spread times. A satellite also has `flown`."""
    inputs: Row = {}
    try:
        nominal, inputs, changes = campaign.drawn(run)
        scenario = ready_to_fly(campaign.with_errors(run, nominal, changes))
        result = ClosedLoop(scenario).fly()
    except Exception as error:  # One run's failure is a row, not the end.
        return failed_row(campaign, run, str(error) or type(error).__name__) | inputs
    rows, filtered = history_of(result).rows, result.navigation or {}
    rows = rows[np.searchsorted(rows[:, 0], np.linspace(0.0, rows[-1, 0], _TRACK_POINTS))]
    orbits = elements_of(rows[:, 1:7])
    track = np.nan_to_num([rows[:, 0] / DAY_S, *(getattr(orbits, name) for name in TRACKED)])
    return {
        "run": run,
        **campaign.swept(run),
        **inputs,
        **{name: getattr(result, name) for name in RESULTS},
        **{f"final_{name}": getattr(result.final, name) for name in FINALS},
        "command_digest": result.command_digest,
        "reason": "; ".join([result.reason] * (result.outcome != "arrived") + result.warnings),
        "estimated_thrust_scale": filtered.get("thrust_scale"),
        "within_3_sigma": filtered.get("within_3_sigma"),
        "end_utc": nominal.epoch.stamps(np.array([result.days * DAY_S]))[0][:19],
        **{name: result.array and result.array[key] for name, key in OF_THE_ARRAY.items()},
        "late_days": _late_days(result),
        **phase_cells(result),
        "flown": flown_of(scenario, result) if run <= satellites_of(campaign) else None,
        "track": [[float(f"{value:.6g}") for value in line] for line in track.tolist()],
    }


def _late_days(result: Result) -> float | None:
    """The most of any transfer that arrived and had a deadline."""
    arrived = (phase for phase in history_of(result).phases if phase.arrivals)
    each = (days_late(phase.scenario, float(phase.start.t_s), float(phase.arrivals[0].t_s)) for phase in arrived)
    return max((days for days in each if days is not None), default=None)
