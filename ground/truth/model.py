"""Builds the truth model from its settings, and keeps its tables ahead of the time it has reached."""

import math
from pathlib import Path

import numpy as np

from ground.truth import events, msis, sky
from ground.truth.constants import DAY_S
from ground.truth.gravity import harmonics_table
from ground.truth.integrator import TOLERANCE
from ground.truth.propagator import propagate
from ground.truth.settings import TruthSettings
from ground.truth.state import Fate, Truth, World
from guidance.compiler.kernel import Kernel
from guidance.records import allocate
from guidance.vectors import ZERO, Vector

_EDGES = {"none": -1, "penumbra": events.PENUMBRA, "umbra": events.UMBRA, "cylinder": events.CYLINDER}
_PROPAGATE = Kernel(propagate, Path(__file__).parent)


class TruthModel:
    def __init__(
        self, settings: TruthSettings, duration_s: float, start_s: float = 0.0, ahead_s: float = math.inf
    ) -> None:
        """The first two times are from the epoch. The settings' state and mass are those at `start_s`.

        A truth that never goes back may give `ahead_s`, the farthest past its present that it will be prepared. It then
        keeps only the last day of the past's sky, and its memory does not grow with the years.
        """
        self._settings, acting = settings, settings.forces
        degree, order = (settings.gravity_degree,) * 2 if "gravity" in acting else (2, 0)
        self.world = World(
            allocate(Truth),
            sky.empty_sky(_knots(min(duration_s, ahead_s + DAY_S), sky.KNOT_S) + sky.PAGE),
            harmonics_table(degree, order),
            msis.NO_FITS,
            np.zeros(0),
        )
        self._sky_knots = int(start_s / sky.KNOT_S) // sky.PAGE * sky.PAGE
        self._density_span_s = (math.inf, -math.inf)

        self.now: Truth = self.world.truth[0]
        self.now.t_s = start_s
        self.now.state[:] = settings.state
        self.now.mass_kg = settings.mass_kg
        self.now.min_radius_km = float(np.linalg.norm(self.now.state[:3]))
        self.now.tolerance, self.now.next_step_s = TOLERANCE, 10.0
        forces = self.now.forces
        forces.harmonics = int("gravity" in acting or "j2" in acting)
        forces.sun, forces.moon = int("sun" in acting), int("moon" in acting)
        forces.pressure_area_m2, forces.drag_area_m2 = settings.pressure_area_m2, settings.drag_area_m2
        forces.epoch_angle = settings.epoch.rotation_angle(0.0)
        forces.eclipse = _EDGES[settings.eclipse]
        self.prepare(start_s)
        self.now.dark = int(forces.eclipse >= 0 and self._signs()[forces.eclipse] <= 0.0)

    def _signs(self) -> events.Signs:
        x, y, z, vx, vy, vz = self.now.state
        return events.signs(self.world, self.now.t_s, (x, y, z), (vx, vy, vz))

    def prepare(self, until_s: float) -> None:
        """Fill the tables from the present up to a time. Compiled code must not be taken outside that span.

        The density of the past is dropped, so `world` is a new one afterwards.
        """
        settings, epoch = self._settings, self._settings.epoch
        while self._sky_knots < _knots(until_s, sky.KNOT_S):
            page = sky.sample_sky(epoch.tt_days, self._sky_knots // sky.PAGE, settings.sun_direction)
            row = sky.row_of(self.world.sky, self._sky_knots)
            self.world.sky[row : row + sky.PAGE] = page
            self._sky_knots += sky.PAGE
        from_s, to_s = self._density_span_s
        if "drag" in settings.forces and not (from_s <= self.now.t_s and until_s + 1.0 < to_s):
            now_s = float(self.now.t_s)
            fits, edges_s = msis.fits_between(settings.weather, epoch.utc, now_s - 1.0, max(until_s, now_s) + 2.0)
            self.world = self.world._replace(density=fits, density_starts_s=edges_s[:-1])
            self._density_span_s = (edges_s[0], edges_s[-1])

    def set_thrust(self, thrust_n: float, flow_kg_s: float, direction: Vector = ZERO) -> None:
        """For `advance`, which leaves it on whatever the shadow. With no direction, it follows the velocity."""
        self.now.thrust_n, self.now.flow_kg_s = thrust_n, flow_kg_s
        self.now.direction[:] = direction

    def advance(self, until_s: float) -> list[float]:
        """Go on to a time, or to an impact or escape. Returns the times at which an eclipse began or ended."""
        run = _PROPAGATE.bind(self.world, 0.0)
        edges = []
        while self.now.t_s < until_s and self.now.fate == Fate.FLYING:
            dark = self.now.dark
            stop_s = min(until_s, self.now.t_s + DAY_S)  # A day at a time, so that Ctrl-C is heard.
            self.prepare(stop_s)
            run(self.world, stop_s)
            if self.now.dark != dark:
                edges.append(float(self.now.t_s))
        return edges


def _knots(until_s: float, spacing_s: float) -> int:
    return int((until_s + 1.0) / spacing_s) + 2
