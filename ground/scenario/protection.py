"""The table's monitor settings and arrival box, allowing for how good the navigation is said to be."""

import math
from typing import Any

from ground.scenario.orbits import Target
from ground.scenario.schema import Faults, Monitors, Tolerance
from ground.truth.constants import MU_KM3_S2
from ground.truth.elements import Elements
from guidance.table import SETTINGS, Monitor

_SIGMAS = 4.0
_LEAST_BOX = 0.25


def protection(keys: Monitors, faults: Faults, tolerance: Tolerance, target: Target, start: Elements) -> dict[str, Any]:
    """The board is told the size of the noise, as a real one would be. It is never told of a bias or an outage."""
    position_km, speed_m_s = faults.position_noise_km, faults.velocity_noise_m_s
    # What the noise in one state grows to in the longest outage, in a low orbit.
    needed = {
        "jump_km": 20.0 * position_km + 5.0 * speed_m_s,
        "jump_m_s": 20.0 * speed_m_s + 10.0 * position_km,
        "thrust_window_m_s": 20.0 * speed_m_s + 10.0 * position_km,
        "position_error_km": 6.0 * position_km + 0.5 * speed_m_s,
    }
    settings: dict[str, Any] = {name: max(value, SETTINGS[name].default) for name, value in needed.items()}
    settings |= keys.model_dump(exclude={"off", "persistence"}, exclude_none=True)
    settings["persistence"] = [0 if monitor.name.lower() in keys.off else keys.persistence for monitor in Monitor]
    return settings | _box(tolerance, target, start, position_km, 1e-3 * speed_m_s)


def _box(
    tolerance: Tolerance, target: Target, start: Elements, position_km: float, speed_km_s: float
) -> dict[str, float]:
    """The board aims at a box that is smaller by the noise, so that the truth is inside the scenario's."""
    a_km = target.a_km or float(start.a_km)
    e = float(start.e) if target.e is None else target.e
    sin_i = math.sin(math.radians(float(start.i_deg) if target.i_deg is None else target.i_deg))
    share = _SIGMAS * math.hypot(position_km / a_km, speed_km_s * math.sqrt(a_km / MU_KM3_S2)) / (1.0 - e)
    levers = [lever for angle, lever in ((target.raan_deg, sin_i), (target.argp_deg, 0.5 * e)) if angle is not None]
    errors = {
        "a_km": 2.0 * a_km * share,
        "e": 2.0 * share,
        "i_deg": math.degrees(share),
        "longitude_deg": math.degrees(_SIGMAS * position_km / a_km),
        "angle_deg": math.degrees(share) / min([lever for lever in levers if lever > 1e-9], default=1.0),
    }
    return {
        f"tolerance_{name}": max(box - errors[name], _LEAST_BOX * box, SETTINGS[f"tolerance_{name}"].low)
        for name, box in tolerance
    }
