"""A sample: the board's packets, what follows from them, and a few values of the truth, named as such."""

import math
from typing import Any

import numpy as np

from ground.scenario.resolved import Scenario
from ground.scenario.windows import Windows
from ground.truth.elements import elements_of
from ground.truth.frames import GCRF, ElementFrame
from ground.truth.state import Truth
from ground.truth.timescales import Epoch
from guidance.constants import EARTH_RADIUS_KM, MU_KM3_S2
from guidance.records import Floats
from guidance.sky.shadow import cone_sine
from guidance.sky.sun import sun_for
from guidance.table import Shadow, Table
from hil.dictionary.telemetry import TELEMETRY

DERIVED = ("perigee_altitude_km", "apogee_altitude_km", "progress", "arrival_s", "eclipse_in_s", "eclipse_length_s")
TRUTH = ("truth_a_km", "truth_e", "truth_i_deg", "truth_mass_kg", "truth_position_error_km")
_SENT = [
    field.name
    for name in ("housekeeping", "navigation", "steering", "estimate", "drift", "attitude")
    for field in TELEMETRY[name].fields
    if field.name != "structure"
]
POINTS = [*_SENT, *DERIVED, *TRUTH]

_LEAST_SCALE = 0.25
_ANOMALIES = np.linspace(0.0, math.tau, 361)

Sample = dict[str, Any]


def state_in(sample: Sample) -> Floats:
    return np.array([sample[name] for name in ("x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s")])


def revolution(state: Floats) -> tuple[Floats, Floats]:
    """The positions over the coming revolution of a bound orbit, and the seconds to each, by Lagrange's f and g."""
    r, v, radius = state[:3], state[3:], math.hypot(*state[:3])
    a_km = 1.0 / (2.0 / radius - v @ v / MU_KM3_S2)
    n, e_sin = math.sqrt(MU_KM3_S2 / a_km**3), r @ v / math.sqrt(MU_KM3_S2 * a_km)
    sine, versine = np.sin(_ANOMALIES), 1.0 - np.cos(_ANOMALIES)
    g = (radius / a_km * sine + e_sin * versine) / n
    return np.outer(1.0 - a_km / radius * versine, r) + np.outer(g, v), g + (_ANOMALIES - sine) / n


def in_shadow(positions: Floats, sun: Floats, shadow: int) -> Floats:
    distance = math.hypot(*sun)
    behind = -positions @ sun / distance
    off_axis = np.sqrt(np.maximum(np.sum(positions * positions, axis=1) - behind * behind, 0.0))
    dark: Floats = (
        (behind > 0.0) & (off_axis < EARTH_RADIUS_KM + behind * cone_sine(shadow, distance)) & (shadow != Shadow.NONE)
    )
    return dark


class Deriver:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._table: Table = scenario.table[0]
        self._whole_m_s = 1e-9
        self.windows = Windows.in_table(scenario.table)
        """Those that the board has now."""
        self.plan = scenario.plan

    def sun_km(self, t_s: float) -> Floats:
        return np.array(sun_for(self._table, t_s))

    @property
    def _has_schedule(self) -> bool:
        return self.plan is not None and bool(self.plan.schedule)

    def _plan_left_s(self, left_s: float) -> float:
        """Less the windows that the plan allowed for, which may no longer be the board's."""
        if not (left_s and self.plan and self.plan.schedule):
            return left_s
        times_s, windows = [node.t_s for node in self.plan.schedule], self.plan.windows
        working_s = [windows.undelayed(times_s[0], t_s) for t_s in times_s]
        return working_s[-1] - float(np.interp(times_s[-1] - left_s, times_s, working_s))

    def derived(self, sample: Sample) -> Sample:
        """From telemetry alone. Until the board knows where it is, its zeros are blanked."""
        if not sample["a_km"]:
            return dict.fromkeys(
                name
                for name in _SENT
                if name.endswith(("_km", "_km_s", "_deg", "_kg", "_m_s")) and "target" not in name
            ) | {"e": None}
        positions, seconds = revolution(state_in(sample))
        dark = in_shadow(positions, self.sun_km(sample["t_s"]), self._table.shadow)
        left_m_s, arrived = sample["delta_v_left_m_s"], sample["mode"] in ("arrived", "keeping")
        self._whole_m_s = max(self._whole_m_s, left_m_s)
        engine, dark_s = self._scenario.engines[sample["engine"] - 1], float(np.diff(seconds) @ dark[:-1])
        burn_s = engine.burn_s(left_m_s, sample["mass_kg"]) / max(sample.get("thrust_scale", 1.0), _LEAST_SCALE)
        left_s = self._plan_left_s(sample["plan_left_s"]) or burn_s / (1.0 - engine.needs_sun * dark_s / seconds[-1])
        windows = self.windows if self._has_schedule or not sample["plan_left_s"] else Windows(())  # Burns are timed.
        if sample.get("drift_arrives_s"):
            left_s, windows = max(sample["drift_arrives_s"] - sample["t_s"], 0.0), Windows(())
        return {
            "perigee_altitude_km": sample["a_km"] * (1.0 - sample["e"]) - EARTH_RADIUS_KM,
            "apogee_altitude_km": sample["a_km"] * (1.0 + sample["e"]) - EARTH_RADIUS_KM,
            "progress": 1.0 if arrived else 1.0 - left_m_s / self._whole_m_s,
            "arrival_s": None if arrived else float(windows.delayed(sample["t_s"], sample["t_s"] + left_s)),
            "eclipse_in_s": float(seconds[dark.argmax()]) if dark.any() else None,
            "eclipse_length_s": dark_s,
        }


def from_truth(truth: Truth, epoch: Epoch, sample: Sample) -> Sample:
    """In the board's frame."""
    orbit = elements_of(ElementFrame(sample.get("frame", GCRF), epoch).from_gcrf(truth.t_s, truth.state))
    # The truth may have moved on a step since the board last spoke.
    error_km = math.dist(truth.state[:3], state_in(sample)[:3]) if abs(truth.t_s - sample["t_s"]) < 1e-3 else None
    return dict(zip(TRUTH, (*(float(value) for value in orbit[:3]), float(truth.mass_kg), error_km), strict=True))
