"""A campaign whose points are the satellites of one constellation, and how close they come to each other."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ground.campaign.approaches import separation_of
from ground.campaign.definition import Campaign
from ground.forecast.path import fly_path
from ground.forecast.scenario_start import true_model
from ground.forecast.snapshot import Snapshot
from ground.loop.result import Result, history_of
from ground.loop.rows import MASS, STATE, TIME
from ground.scenario.checks import check_keeping
from ground.scenario.resolved import Scenario
from ground.scenario.schema import Keeping
from ground.scenario.settings import table_for
from ground.truth.constants import DAY_S
from ground.truth.track import Track
from guidance.records import Floats
from hil.dictionary import telemetry

_PLACES = {"raan_deg", "phase_deg", "longitude_deg", "local_time_h", "node_longitude_deg"}
_MOST_SATELLITES = 200
"""Their paths are held in memory, at about 3 MB for 100 days in low orbit."""
_THINNING = 2
"""A run keeps a row for every 5 degrees, and a track is good to a few metres on twice that."""
_SAMPLE_RAD = np.radians(10.0)


class SatellitePath(NamedTuple):
    rows: Floats
    """The first columns of the loop's log, to the mass."""
    has_arrived: bool
    """At the scenario's own target."""


def satellites_of(campaign: Campaign) -> int:
    """Zero unless it sweeps a plane or a slot, and nothing but the target and the start. They are its first runs."""
    keys = [key.partition(".") for key in campaign.sweeps]
    is_deployment = any(table == "target" and key in _PLACES for table, _, key in keys)
    is_one_launch = all(table in ("target", "initial") for table, _, _ in keys)
    return campaign.points if is_deployment and is_one_launch and 1 < campaign.points <= _MOST_SATELLITES else 0


def flown_of(scenario: Scenario, result: Result) -> SatellitePath:
    history = history_of(result)
    rows = np.vstack([history.rows[:-1:_THINNING], history.rows[-1:]])[:, : MASS + 1]
    return SatellitePath(rows.copy(), result.outcome == "arrived" and history.target == scenario.target)


def closest_approach(campaign: Campaign, flown: Mapping[int, SatellitePath]) -> dict[str, Any] | None:
    """Until the last run ends. `flown` is by run, and lacks those that failed."""
    runs = [run for run, one in sorted(flown.items()) if one.rows[-1, TIME] > 0.0]
    if len(runs) < 2:
        return None
    until_s = max(flown[run].rows[-1, TIME] for run in runs)
    tracks = [_track(campaign.scenario(run), flown[run], until_s) for run in runs]
    states = [flown[run].rows[:, STATE] for run in runs]
    turn_rad_s = max((np.linalg.norm(one[:, 3:], axis=1) / np.linalg.norm(one[:, :3], axis=1)).max() for one in states)
    closest, together_s = separation_of(tracks, _SAMPLE_RAD / turn_rad_s)
    found = dict.fromkeys(("miss_km", "utc", "days", "speed_m_s", "runs"))
    if closest is not None:
        found = {
            "miss_km": closest.miss_km,
            "utc": campaign.nominal(1).epoch.stamps(np.array([closest.t_s]))[0][:23],
            "days": closest.t_s / DAY_S,
            "speed_m_s": 1e3 * closest.speed_km_s,
            "runs": [runs[k] for k in closest.pair],
        }
    return found | {"satellites": len(runs), "together_days": together_s / DAY_S}


def _track(scenario: Scenario, flown: SatellitePath, until_s: float) -> Track:
    """After its run, a satellite keeps its station if it has one that can be kept, and otherwise coasts."""
    rows, last = flown.rows, flown.rows[-1]
    if last[TIME] < until_s:
        kept = replace(scenario, keeping=scenario.keeping or Keeping(days=0.5 * scenario.limits.max_days))
        keeps = flown.has_arrived and not any(check_keeping(kept))
        sample = {"t_s": last[TIME], "mass_kg": last[MASS], "engine": len(scenario.engines), "has_plan": False}
        sample |= {"mode": "keeping" if keeps else "standby", **dict(zip(telemetry.STATE, last[STATE], strict=True))}
        snapshot = Snapshot(sample, table_for(kept if keeps else scenario))
        later = fly_path(snapshot, true_model(scenario), until_s).rows[1:, : MASS + 1]
        rows = np.vstack([rows, later[:-1:_THINNING], later[-1:]])
    return Track(scenario.epoch, rows[:, TIME], rows[:, STATE])
