"""The coming hours or days, step by step. Nothing is assumed: a spacecraft in a hold stays in it."""

from typing import NamedTuple

import numpy as np

from ground.forecast.flight import Flight, affordable_step_s, burns_in, spans_of
from ground.forecast.model import Model
from ground.forecast.snapshot import Snapshot
from ground.loop.rows import DARK, DIRECTION, MASS, STATE, THRUST, TIME
from ground.scenario.windows import Span
from ground.truth.model import TruthModel
from ground.truth.settings import TruthSettings
from ground.truth.state import Fate
from ground.truth.track import Track
from guidance import Mode
from guidance.compiler.kernel import COMPILED
from guidance.records import Floats

_MOST_STEPS_UNCOMPILED = 6000


class Path(NamedTuple):
    rows: Floats
    """Of the loop's log: at every step, and wherever the thrust or the shadow changes."""
    burns: list[Span]
    eclipses: list[Span]
    track: Track
    end: TruthSettings
    """With the last state and mass."""
    fate: Fate
    engine: int
    """The one in use at the end."""
    mode: Mode
    """The board's, at the end."""
    thrust_n: float
    """What that engine gives on the power that there is then."""
    drift_a_km: float
    """The drift orbit that it is then in or on its way to, or NaN."""

    @property
    def times_s(self) -> Floats:
        return self.rows[:, TIME]

    @property
    def states(self) -> Floats:
        """In GCRF."""
        return self.rows[:, STATE]

    @property
    def thrusts_km_s2(self) -> Floats:
        """In GCRF, from each time until the next."""
        return 1e-3 * (self.rows[:, THRUST] / self.rows[:, MASS])[:, None] * self.rows[:, DIRECTION]

    def states_at(self, times_s: Floats) -> Floats:
        """In GCRF. Past its end it coasts if its tank ran dry, and otherwise has NaN."""
        states = self.track.states(times_s)
        end_s = self.times_s[-1]
        later = np.flatnonzero(times_s > end_s)
        states[later] = np.nan
        if self.fate == Fate.PROPELLANT and len(later):
            coast = TruthModel(self.end, times_s.max(), end_s)
            for k in later[np.argsort(times_s[later])]:
                coast.advance(times_s[k])
                states[k] = coast.now.state if coast.now.fate == Fate.FLYING else np.nan
        return states


def fly_path(snapshot: Snapshot, model: Model, until_s: float, seed: int | None = 0) -> Path:
    """It ends sooner at an impact or an escape, where the tank runs dry, and with no C compiler."""
    step_s = affordable_step_s(snapshot, until_s - snapshot.t_s)
    until_s = max(until_s, snapshot.t_s + step_s)
    if not COMPILED:
        until_s = min(until_s, snapshot.t_s + _MOST_STEPS_UNCOMPILED * step_s)
    flight = Flight(snapshot, model, until_s, seed, step_s, float(snapshot.table["dry_mass_kg"][0]))
    batches = [flight.advance()]
    while not flight.is_over:
        batches.append(flight.advance())
    rows = np.concatenate(batches)
    rows = rows[np.diff(rows[:, TIME], append=np.inf) > 0.0]
    track = Track(model.surroundings.epoch, rows[:, TIME], rows[:, STATE])
    eclipses = spans_of(rows, DARK)
    end = flight.surroundings._replace(state=rows[-1, STATE], mass_kg=rows[-1, MASS])
    board = flight.board
    fate = Fate(flight.truth.fate)
    engine = board.mission.guidance.engine
    told = board.mission.guidance.telemetry()
    drift_a_km = told["drift_a_km"] if told.get("drift_ends_s", 0.0) > until_s else np.nan
    return Path(rows, burns_in(rows), eclipses, track, end, fate, engine, board.mode, flight.thrust_n, drift_a_km)
