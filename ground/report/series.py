"""The quantities that the report shows, from the rows of a run."""

from typing import NamedTuple

import numpy as np

from ground.loop.result import History
from ground.loop.rows import DARK, DIRECTION, ERROR, MASS, STATE, THRUST, TIME
from ground.scenario.plan import Plan
from ground.truth.constants import DAY_S, EARTH_RADIUS_KM, MU_KM3_S2
from ground.truth.elements import Elements, elements_of
from guidance.records import Floats


class Series(NamedTuple):
    days: Floats
    position_km: Floats
    elements: Elements
    apogee_altitude_km: Floats
    mass_kg: Floats
    pitch_deg: Floats
    """In the orbit's plane, from the transverse direction towards the radial. NaN while coasting."""
    yaw_deg: Floats
    """Out of the plane, towards the orbit's normal. NaN while coasting."""
    dark: Floats
    error: Floats


def series_of(history: History) -> Series:
    """The elements are in the target's frame, and the positions in GCRF."""
    rows = history.rows
    r, v, direction = rows[:, STATE][:, :3], rows[:, STATE][:, 3:], rows[:, DIRECTION]
    radial, normal = _unit(r), _unit(np.cross(r, v))
    up, along, out = ((direction * axis).sum(axis=1) for axis in (radial, np.cross(normal, radial), normal))
    thrusting = np.where(rows[:, THRUST] > 0.0, 1.0, np.nan)
    elements = elements_of(history.frame.from_gcrf(rows[:, TIME], rows[:, STATE]))
    return Series(
        days=rows[:, TIME] / DAY_S,
        position_km=r,
        elements=elements,
        apogee_altitude_km=np.where(elements.e < 1.0, elements.a_km * (1.0 + elements.e) - EARTH_RADIUS_KM, np.nan),
        mass_kg=rows[:, MASS],
        pitch_deg=thrusting * np.degrees(np.arctan2(up, along)),
        yaw_deg=thrusting * np.degrees(np.arctan2(out, np.hypot(up, along))),
        dark=rows[:, DARK],
        error=rows[:, ERROR],
    )


def curves_of(plan: Plan) -> dict[str, Floats]:
    """The reference of a plan's schedule, by the names of the quantities."""
    nodes = plan.schedule
    a_km, e, normal = (np.array([getattr(node, name) for node in nodes]) for name in ("a_km", "e", "normal"))
    size = np.linalg.norm(e, axis=1)
    apse = _unit(np.where(size[:, None] > 1e-9, e, np.cross(normal, [0.6, 0.48, 0.64])))
    speed = np.sqrt(MU_KM3_S2 * (1.0 + size) / (a_km * (1.0 - size)))
    at_perigee = np.hstack([(a_km * (1.0 - size))[:, None] * apse, speed[:, None] * np.cross(normal, apse)])
    return elements_of(at_perigee)._asdict() | {
        "days": np.array([node.t_s for node in nodes]) / DAY_S,
        "apogee_altitude_km": a_km * (1.0 + size) - EARTH_RADIUS_KM,
        "mass_kg": np.array([node.mass_kg for node in nodes]),
    }


def _unit(vectors: Floats) -> Floats:
    units: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300)
    return units
