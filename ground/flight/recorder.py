"""Turns the loop's log into the record of a run, in bounded memory."""

import hashlib
import math
from typing import TextIO

import numpy as np

from ground.flight.cycle import DARK, DIRECTION, NEW_THRUST, STATE, THRUST, TIME
from ground.truth.elements import apsis_altitudes_km
from guidance.records import Floats

STEPS_HEADER = "t_s,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s,mass_kg,thrust_n,ux,uy,uz"

_SPACING = math.radians(5.0)
_MAX_SAMPLES = 300_000


class Recorder:
    """Keeps a row for every 5 degrees of arc and at each switch. On a very long run it widens that spacing."""

    def __init__(self, floor_km: float, steps_file: TextIO | None) -> None:
        self._floor_km, self._steps_file = floor_km, steps_file
        self._digest = hashlib.sha256()
        self._samples: list[Floats] = []
        self._last: Floats | None = None
        self._spacing, self._swept = _SPACING, 0.0
        self._entered_s: float | None = None
        self.eclipses: list[tuple[float, float]] = []
        self.min_perigee_altitude_km = math.inf
        self.max_apogee_altitude_km = 0.0
        self.floor_broken_s: float | None = None
        if steps_file:
            steps_file.write(STEPS_HEADER + "\n")

    @property
    def command_digest(self) -> str:
        return self._digest.hexdigest()

    def trajectory(self) -> Floats:
        return np.concatenate(self._samples)

    def take(self, rows: Floats, commands: Floats, final: bool = False) -> None:
        self._digest.update(commands.astype("<f8", copy=False).tobytes())
        if not len(rows):
            return
        if self._steps_file:
            lines = rows[rows[:, NEW_THRUST] == 1.0, : DIRECTION.stop].tolist()
            self._steps_file.writelines(",".join(map(repr, line)) + "\n" for line in lines)
        self._watch_apsides(rows)
        self._note_eclipses(rows, final)
        self._sample(rows, final)
        self._last = rows[-1].copy()

    def _changes(self, rows: Floats, column: int) -> Floats:
        return np.diff(rows[:, column], prepend=0.0 if self._last is None else self._last[column])

    def _watch_apsides(self, rows: Floats) -> None:
        perigee, apogee = apsis_altitudes_km(rows[:, STATE])
        self.max_apogee_altitude_km = max(self.max_apogee_altitude_km, float(apogee.max()))
        self.min_perigee_altitude_km = min(self.min_perigee_altitude_km, float(perigee.min()))
        under = perigee < self._floor_km - 1e-3  # A start or a target may lie on the floor itself.
        if self.floor_broken_s is None and under.any():
            self.floor_broken_s = float(rows[under.argmax(), TIME])

    def _note_eclipses(self, rows: Floats, final: bool) -> None:
        edges = rows[self._changes(rows, DARK) != 0.0, TIME].tolist()
        if final and rows[-1, DARK]:
            edges.append(float(rows[-1, TIME]))
        for t_s in edges:
            if self._entered_s is not None:
                self.eclipses.append((self._entered_s, t_s))
            self._entered_s = t_s if self._entered_s is None else None

    def _sample(self, rows: Floats, final: bool) -> None:
        r = rows[:, 1:4].T
        before = rows[0, 1:4] if self._last is None else self._last[1:4]
        chords = np.diff(r, prepend=before[:, None])
        swept = self._swept + np.cumsum(np.sqrt((chords * chords).sum(axis=0) / (r * r).sum(axis=0)))
        keep = np.diff(np.floor(swept / self._spacing), prepend=math.floor(self._swept / self._spacing)) != 0.0
        keep |= (self._changes(rows, DARK) != 0.0) | (self._changes(rows, THRUST) != 0.0)
        keep[0] |= self._last is None
        keep[-1] |= final
        self._swept = float(swept[-1])
        self._samples.append(rows[keep])
        if not final and sum(map(len, self._samples)) > _MAX_SAMPLES:
            self._samples, self._spacing = [self.trajectory()[::2].copy()], 2.0 * self._spacing
