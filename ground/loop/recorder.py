"""Turns the loop's log into the record of a run, in bounded memory."""

import hashlib
import math
from typing import IO, TextIO

import numpy as np

from ground.loop.log_scan import DROP, KEEP, SCAN_LOG, SHADOW_EDGE, LogScan
from ground.loop.rows import DARK, DIRECTION, NEW_THRUST, QUATERNION, TIME, step_starts
from ground.truth.constants import DAY_S
from guidance.records import Floats, allocate

STEPS_HEADER = "t_s,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s,mass_kg,thrust_n,ux,uy,uz"

_SPACING = math.radians(5.0)
_MAX_SAMPLES = 300_000
_LONGEST_WHOLE_STAY_S = 400.0 * DAY_S


class _ThinnedRows:
    """Every row, or every second, or every fourth, and so on."""

    def __init__(self) -> None:
        self.parts: list[Floats] = []
        self._offered = 0
        self._stride = 1

    def take(self, rows: Floats, least_stride: float) -> None:
        self.parts.append(rows[-self._offered % self._stride :: self._stride].copy())
        self._offered += len(rows)
        while self._stride < max(least_stride, self._offered / _MAX_SAMPLES):
            self.parts = [np.concatenate(self.parts)[::2].copy()]
            self._stride *= 2


class Recorder:
    """Keeps a row for every 5 degrees of arc and at each switch. On a very long run it keeps only some of those.

    Station-keeping is thinned apart from the transfers, so that a long life leaves those whole.
    """

    def __init__(self, floor_km: float, steps_file: TextIO | None, log_file: IO[bytes] | None = None) -> None:
        self._steps_file, self._log_file = steps_file, log_file
        self._digest = hashlib.sha256()
        self._in_transfer, self._on_station = _ThinnedRows(), _ThinnedRows()
        self._last: list[Floats] = []
        self._block = allocate(LogScan)
        self._scan: LogScan = self._block[0]
        self._scan.floor_km, self._scan.spacing = floor_km, _SPACING
        self._scan.min_perigee_altitude_km = self._scan.floor_broken_s = math.inf
        self._mark = SCAN_LOG.bind(self._block, np.empty((1, 1)), np.empty(1))
        self._attitudes: tuple[TextIO, float] | None = None
        self._entered_s: float | None = None
        self.eclipses: list[tuple[float, float]] = []
        if steps_file:
            steps_file.write(STEPS_HEADER + "\n")

    def write_attitudes(self, file: TextIO, step_s: float) -> None:
        """From now on, a row for each step."""
        self._attitudes = file, step_s
        file.write("t_s,qx,qy,qz,qw\n")

    @property
    def command_digest(self) -> str:
        return self._digest.hexdigest()

    @property
    def min_perigee_altitude_km(self) -> float:
        return float(self._scan.min_perigee_altitude_km)

    @property
    def max_apogee_altitude_km(self) -> float:
        return float(self._scan.max_apogee_altitude_km)

    @property
    def floor_broken_s(self) -> float | None:
        return None if math.isinf(self._scan.floor_broken_s) else float(self._scan.floor_broken_s)

    def set_floor(self, floor_km: float) -> None:
        self._scan.floor_km = floor_km

    def trajectory(self) -> Floats:
        rows = np.concatenate([*self._in_transfer.parts, *self._on_station.parts, *self._last])
        in_order: Floats = rows[np.argsort(rows[:, TIME], kind="stable")] if self._on_station.parts else rows
        return in_order

    def take(self, rows: Floats, commands: Floats, final: bool = False, kept_s: float | None = None) -> Floats:
        """Returns the rows at each 5 degrees and each switch, before any are thinned out.

        `kept_s` is given with rows of station-keeping: it is how much of that there has been. After 400 days, no more
        of its rows are kept than there were then.
        """
        self._digest.update(commands.astype("<f8", copy=False).data)
        if not len(rows):
            return rows
        if self._log_file:
            self._log_file.write(rows.data)
        if self._steps_file:
            _write_csv(self._steps_file, rows[rows[:, NEW_THRUST] == 1.0, : DIRECTION.stop])
        if self._attitudes and not final:
            _write_csv(self._attitudes[0], step_starts(rows, self._attitudes[1])[:, np.r_[TIME, QUATERNION]])
        marks = np.empty(len(rows))
        self._mark(self._block, rows, marks)
        marks[-1] = max(marks[-1], KEEP * final)
        edges = rows[marks == SHADOW_EDGE, TIME].tolist()
        for t_s in edges + [float(rows[-1, TIME])] * bool(final and rows[-1, DARK]):
            if self._entered_s is not None:
                self.eclipses.append((self._entered_s, t_s))
            self._entered_s = t_s if self._entered_s is None else None
        marked: Floats = rows[marks != DROP]
        if final:
            self._last = [marked]
        elif kept_s is None:
            self._in_transfer.take(marked, 1.0)
        else:
            self._on_station.take(marked, kept_s / _LONGEST_WHOLE_STAY_S)
        return marked


def _write_csv(file: TextIO, table: Floats) -> None:
    file.writelines(",".join(map(repr, line)) + "\n" for line in table.tolist())
