"""The planned path with its covariance, for others to screen against their own."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ground.errors import InputError
from ground.forecast.covariance import covariances_of, deviations_of, is_curved
from ground.forecast.ensemble import Ensemble, dispersed_paths, planned_path
from ground.forecast.path import Path
from ground.loop.rows import STATE, THRUST, TIME
from ground.loop.spacing import Spacing, segments_of
from ground.ranges import SIGMA_AXES
from ground.scenario.dispersions import BELT_SIGMA
from ground.scenario.schema import Dispersions
from ground.scenario.windows import Span
from ground.truth.constants import DAY_S
from ground.truth.state import Fate
from ground.truth.timescales import Epoch
from guidance.compiler.kernel import COMPILED
from guidance.records import Floats

_SPACING = Spacing(arc_rad=2.0 * np.pi / 100.0, sag_km=0.2)
_TIMES_AT_ONCE = 2000
_SAME_DRIFT_KM = 0.2
"""In low orbit, so much height is 200 km along the track in a week."""


class Prediction(NamedTuple):
    name: str
    epoch: Epoch
    times_s: Floats
    """From the epoch. A time stands twice where one segment of the ephemeris ends and the next begins."""
    states: Floats
    """In GCRF."""
    covariances: Floats
    """On the RTN axes of each state."""
    burns: list[Span]
    sizes: Dispersions
    flights: int
    warnings: list[str]

    @property
    def sigmas_km(self) -> Floats:
        return np.sqrt(np.diagonal(self.covariances, axis1=1, axis2=2)[:, :3])

    @property
    def curved_from_s(self) -> float | None:
        curved = is_curved(self.states, self.covariances)
        return float(self.times_s[curved.argmax()]) if curved.any() else None

    def stamp(self, t_s: float) -> str:
        return self.epoch.stamps(np.array([t_s]))[0]

    def summary(self) -> dict[str, Any]:
        """The sigmas are those at the end of each day."""
        days = (self.times_s - self.times_s[0]) / DAY_S
        curved_s, sigmas_km = self.curved_from_s, self.sigmas_km
        return {
            "scenario": self.name,
            "start": self.stamp(self.times_s[0]),
            "stop": self.stamp(self.times_s[-1]),
            "days": float(days[-1]),
            "points": len(days),
            "burns": [{"start": self.stamp(start_s), "seconds": end_s - start_s} for start_s, end_s in self.burns],
            "flights": self.flights,
            "dispersions": self.sizes.model_dump(exclude={"outages", "outage_days"}),
            "sigmas": [
                {"days": day}
                | {key: float(np.interp(day, days, one)) for key, one in zip(SIGMA_AXES, sigmas_km.T, strict=True)}
                for day in [*np.arange(1.0, days[-1] - 1e-6).tolist(), float(days[-1])]
            ],
            "curved_from": None if curved_s is None else self.stamp(curved_s),
            "warnings": self.warnings,
        }


def predict(
    name: str, ensemble: Ensemble, days: float, flights: int, seed: int, progress: Callable[[int], None]
) -> Prediction:
    """`progress` is told how many flights have been flown. It ends early where the first of them is lost."""
    if not COMPILED:
        raise InputError("a prediction takes too long uncompiled; install a C compiler")
    until_s = ensemble.snapshot.t_s + days * DAY_S
    planned = planned_path(ensemble, until_s)
    times_s = np.concatenate(segments_of(_rows_of(planned, until_s), _SPACING)).clip(max=until_s)
    states = planned.states_at(times_s)
    deviations = np.empty((len(times_s), flights, 6), np.float32)
    fates = {planned.fate}
    strays = 0
    for k, path in enumerate(dispersed_paths(ensemble, until_s, flights, seed)):
        deviations[:, k] = deviations_of(path.states_at(times_s), states)
        fates.add(path.fate)
        strays += abs(path.drift_a_km - planned.drift_a_km) > _SAME_DRIFT_KM
        progress(k + 1)

    count = int(np.isfinite(deviations).all(axis=(1, 2)).sum())
    parts = np.array_split(deviations[:count], count // _TIMES_AT_ONCE + 1)
    covariances = np.concatenate([covariances_of(part.astype(float)) for part in parts])
    burns = [burn for burn in planned.burns if burn[0] < times_s[count - 1]]
    epoch = ensemble.model.surroundings.epoch
    made = Prediction(name, epoch, times_s[:count], states[:count], covariances, burns, ensemble.sizes, flights, [])
    return made._replace(warnings=_warnings(made, ensemble, fates, strays, is_cut_short=count < len(times_s)))


def _rows_of(planned: Path, until_s: float) -> Floats:
    """Those of its log, and after a tank has run dry a row for each minute of the coast."""
    if planned.fate != Fate.PROPELLANT:
        return planned.rows
    times_s = np.append(np.arange(planned.times_s[-1], until_s, 60.0), until_s)
    coast = np.tile(planned.rows[-1], (len(times_s), 1))
    coast[:, TIME], coast[:, STATE], coast[:, THRUST] = times_s, planned.states_at(times_s), 0.0
    return np.vstack([planned.rows[:-1], coast[np.isfinite(coast).all(axis=1)]])


def _warnings(made: Prediction, ensemble: Ensemble, fates: set[Fate], strays: int, is_cut_short: bool) -> list[str]:
    found = []
    if is_cut_short or fates & {Fate.IMPACT, Fate.ESCAPE}:
        found.append(f"it ends at {made.stamp(made.times_s[-1])[:19]} UTC, where a flight comes down or escapes")
    if Fate.PROPELLANT in fates:
        found.append("the tank runs dry in some or all of the flights, which then coast")
    if strays:
        found.append(
            f"{strays} of the {made.flights} flights choose another drift orbit than this path's, so the spread has "
            "branches; predict again from the console, once the board has chosen"
        )
    if (curved_s := made.curved_from_s) is not None:
        found.append(
            f"from {made.stamp(curved_s)[:19]} UTC the spread along the track is curved: the covariance still bounds "
            "the position, but a probability of collision from it is not sound"
        )
    if made.sizes.outages:
        found.append("dispersions.outages is not drawn; predict again after an outage")
    if ensemble.model.surroundings.drag_area_m2 and not made.sizes.density:
        found.append("the atmosphere is not dispersed; give dispersions.density, such as 0.2")
    if (array := ensemble.model.array) and array.coverglass_um and not made.sizes.radiation:
        found.append(f"the proton belt is not dispersed; give dispersions.radiation, such as {BELT_SIGMA}")
    return found
