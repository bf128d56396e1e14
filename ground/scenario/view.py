"""How a board with some table would see a state: the aim stage alone, for the ground's planners and displays."""

from guidance.aim.aiming import Aiming, aim_now, reset_aiming
from guidance.orbit import Orbit, orbit_of
from guidance.records import Floats, allocate
from guidance.sky.tracks import Sky, track_sky
from guidance.table import Table
from guidance.vectors import load


class View:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._sky: Sky = allocate(Sky)[0]
        self.aiming: Aiming = allocate(Aiming)[0]
        reset_aiming(self.aiming, table)

    def look(self, t_s: float, state: Floats) -> tuple[Orbit, Orbit]:
        """From a bound state in GCRF: the osculating orbit and the one that is steered on, in the target's frame."""
        track_sky(self._sky, self._table, t_s)
        return aim_now(self.aiming, self._table, self._sky, t_s, orbit_of(load(state, 0), load(state, 3)))
