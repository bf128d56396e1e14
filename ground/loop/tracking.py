"""The filter's estimates through a run, each beside the truth of its moment, in bounded memory."""

import math
from typing import Any, NamedTuple

import numpy as np

from ground.loop.rows import STATE, TIME
from guidance.navigate.estimate import Estimate
from guidance.operations.reporting import report_estimate
from guidance.records import Floats, allocate, values_in
from guidance.telemetry import GuidanceTelemetry
from hil.dictionary import telemetry

_MAX_SAMPLES = 4000
_SAME_S = 1e-4  # A packet's time is rounded.
_NAMES = (*telemetry.ENGINE_ESTIMATES, *telemetry.STATE)
_FIRST_SAMPLE_STEPS, _SAMPLE_STEPS = 53, 409  # Primes, which do not beat with the fixes.
_FIRST_STEPS = 154 * _FIRST_SAMPLE_STEPS


def next_sample_step(steps: int) -> int:
    """A filter in this process is sampled as telemetry would sample it, and more closely while it converges."""
    if steps < _FIRST_STEPS:
        return steps + _FIRST_SAMPLE_STEPS - steps % _FIRST_SAMPLE_STEPS
    return steps + _SAMPLE_STEPS - (steps - _FIRST_STEPS) % _SAMPLE_STEPS


class Estimates(NamedTuple):
    """A row for each sample. The engine's columns are its scale and the two angles of its misalignment."""

    t_s: Floats
    engine: Floats
    engine_sigmas: Floats
    state_errors: Floats
    """Estimate less truth, in km and km/s."""
    state_sigmas: Floats


class Tracking:
    def __init__(self) -> None:
        self._waiting: list[list[float]] = []
        self._samples: list[Floats] = []
        self._every, self._matched = 1, 0
        self._last: dict[str, Any] = {}
        self._noted_s = -math.inf

    def note(self, t_s: float, values: dict[str, Any]) -> None:
        """`values` are those of the estimate and navigation packets."""
        if t_s > self._noted_s:
            self._last, self._noted_s = values, t_s
            self._waiting.append([t_s, *(values[name] for name in _NAMES), *(values[f"sigma_{n}"] for n in _NAMES)])

    def sample(self, estimate: Estimate) -> None:
        """For a filter in this process."""
        block = allocate(GuidanceTelemetry)
        report_estimate(estimate, block[0])
        t_s, *state, _ = estimate.state.tolist()
        self.note(t_s, values_in(block) | dict(zip(telemetry.STATE, state, strict=True)))

    def take(self, rows: Floats) -> None:
        """Rows of the loop's log. The one for a step may come a batch after its estimate."""
        while len(rows) and self._waiting and self._waiting[0][0] <= rows[-1, TIME] + _SAME_S:
            sample = np.array(self._waiting.pop(0))
            row = rows[np.searchsorted(rows[:, TIME], sample[0] - _SAME_S)]
            if abs(row[TIME] - sample[0]) <= _SAME_S:
                sample[4:10] -= row[STATE]
                self._samples += [sample] * (self._matched % self._every == 0)
                self._matched += 1
        if len(self._samples) > _MAX_SAMPLES:
            self._samples, self._every = self._samples[::2], 2 * self._every

    def estimates(self) -> Estimates | None:
        if not self._samples:
            return None
        table = np.array(self._samples)
        return Estimates(table[:, 0], table[:, 1:4], table[:, 10:13], table[:, 4:10], table[:, 13:])

    def summary(self) -> dict[str, Any] | None:
        """The last estimate, and how well the sigmas held."""
        last, found = self._last, self.estimates()
        if not last:
            return None
        inside = None if found is None else float(np.mean(np.abs(found.state_errors) <= 3.0 * found.state_sigmas))
        return {
            **{key: last[key] for name in telemetry.ENGINE_ESTIMATES for key in (name, f"sigma_{name}")},
            "sigma_position_km": math.hypot(*(last[f"sigma_{name}"] for name in telemetry.STATE[:3])),
            "sigma_velocity_m_s": 1e3 * math.hypot(*(last[f"sigma_{name}"] for name in telemetry.STATE[3:])),
            "fixes": last["fixes"],
            "outliers": last["outliers"],
            "within_3_sigma": inside,
        }
