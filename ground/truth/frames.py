"""The frames that elements are measured in: GCRF, and the true equator and equinox of date, from ERFA."""

from typing import NamedTuple

import erfa
import numpy as np

from ground.truth.constants import DAY_S
from ground.truth.mean import mean_state, osculating_state
from ground.truth.timescales import J2000_JD, Epoch
from guidance.records import Floats

GCRF, OF_DATE = "gcrf", "of_date"
WORDS = {GCRF: "the axes of GCRF", OF_DATE: "the true equator and equinox of date"}


class ElementFrame(NamedTuple):
    """The frame of date turns so slowly that a velocity is only rotated."""

    name: str
    epoch: Epoch

    @property
    def words(self) -> str:
        return WORDS[self.name]

    def from_gcrf(self, t_s: Floats | float, states: Floats) -> Floats:
        """For one state, or for rows of them with a time each."""
        return states.copy() if self.name == GCRF else _turned(self._axes(t_s), states)

    def to_gcrf(self, t_s: Floats | float, state: Floats) -> Floats:
        return state.copy() if self.name == GCRF else _turned(np.swapaxes(self._axes(t_s), -1, -2), state)

    def to_date(self, t_s: Floats | float, states: Floats) -> Floats:
        """From this frame to the one of date."""
        return states if self.name == OF_DATE else _turned(self._axes(t_s), states)

    def mean(self, t_s: Floats | float, state: Floats) -> Floats:
        """From a state in GCRF to the mean one in this frame. J2 acts about the pole of date in either."""
        of_date = ElementFrame(OF_DATE, self.epoch)
        return self.from_gcrf(t_s, of_date.to_gcrf(t_s, mean_state(of_date.from_gcrf(t_s, state))))

    def judged(self, t_s: Floats | float, states: Floats, is_mean: bool) -> Floats:
        """From GCRF to this frame, as mean states or as they are."""
        return self.mean(t_s, states) if is_mean else self.from_gcrf(t_s, states)

    def osculating(self, t_s: float, mean: Floats) -> Floats:
        """The inverse of `mean`."""
        of_date = ElementFrame(OF_DATE, self.epoch)
        return of_date.to_gcrf(t_s, osculating_state(of_date.from_gcrf(t_s, self.to_gcrf(t_s, mean))))

    def _axes(self, t_s: Floats | float) -> Floats:
        """Many times are interpolated between days, which is good to 0.01 arcseconds."""
        days = np.asarray(t_s) / DAY_S
        if days.ndim == 0:
            return np.asarray(erfa.pnm06a(J2000_JD, self.epoch.tt_days + days))
        knots = np.arange(np.floor(days.min()), days.max() + 1.5)
        columns = erfa.pnm06a(J2000_JD, self.epoch.tt_days + knots).reshape(-1, 9).T
        return np.stack([np.interp(days, knots, column) for column in columns], axis=-1).reshape(-1, 3, 3)


def rtn_axes(states: Floats) -> Floats:
    """The radial, transverse and normal directions, as rows. For one state, or for rows of them."""
    r = states[..., :3]
    normal = np.cross(r, states[..., 3:6])
    axes = np.stack([r, np.cross(normal, r), normal], axis=-2)
    units: Floats = axes / np.linalg.norm(axes, axis=-1, keepdims=True)
    return units


def _turned(axes: Floats, states: Floats) -> Floats:
    pairs: Floats = states.reshape(*states.shape[:-1], 2, 3) @ np.swapaxes(axes, -1, -2)
    return pairs.reshape(states.shape)
