"""A Kalman filter of the ground track's error, its drift, and the drift's growth under drag.

A metre of semi-major axis drifts a low track by 8 m a day, and the mean elements are only good to 100 m. So the drift
is learnt from the track itself, at each ascending node. Lengths are in km east of the track, and times in days.
"""

import math
from typing import Annotated

from guidance.compiler import flight
from guidance.constants import DAY_S
from guidance.records import Floats

_FIRST_SCATTER_KM = 0.15
"""What the tesseral terms move a low orbit's nodes by, as a root mean square."""
_LEAST_SCATTER_KM = 0.01
_MOST_SCATTER_KM = 0.25
"""More than this is an error of the filter's own, and is no reason to trust the nodes less."""
_SCATTER_DAYS = 5.0
"""The time over which the scatter is averaged. Its longest terms take a few days."""
_FIRST_DRIFT_KM_DAY = 0.4
"""That of 50 m in the semi-major axis, which is about how well a transfer ends."""
_LEAST_GROWTH_KM_DAY2 = 0.003
"""With no drag, the Sun still changes the drift by about this much, through the inclination."""
_DRAG_DAYS = 50.0
"""The drag is expected to change by its own size in this time. With less, the Moon's fortnight is taken for drag."""
_LAG_DAYS = 0.7
"""The innovations are averaged over this time, which takes out the tesseral terms."""
_LAG_SCATTERS = 0.5
"""An average of more than so many times the scatter is taken for a change of the drag, such as a storm's."""
_LEAST_LAG_KM = 0.03


class TrackFilter:
    east_km: float
    drift_km_day: float
    growth_km_day2: float
    covariance: Annotated[Floats, 3, 3]
    """Of those three, as of the last node."""
    scatter_km: float
    lag_km: float
    """The average of the last innovations."""
    t_s: float
    last_node_s: float
    next_node_s: float


@flight
def restart_track(track: TrackFilter, east_km: float, growth_km_day2: float, t_s: float) -> None:
    """From one measurement, and the growth that the table's atmosphere would give."""
    track.east_km = east_km
    track.drift_km_day = 0.0
    track.growth_km_day2 = growth_km_day2
    track.scatter_km = _FIRST_SCATTER_KM
    track.lag_km = 0.0
    track.t_s = track.last_node_s = t_s
    sigmas = _FIRST_SCATTER_KM, _FIRST_DRIFT_KM_DAY, 0.5 * growth_km_day2 + _LEAST_GROWTH_KM_DAY2
    for j in range(3):
        for k in range(3):
            track.covariance[j, k] = sigmas[j] * sigmas[j] if j == k else 0.0


@flight
def carry_track(track: TrackFilter, t_s: float) -> None:
    days = (t_s - track.t_s) / DAY_S
    track.east_km += (track.drift_km_day + 0.5 * track.growth_km_day2 * days) * days
    track.drift_km_day += track.growth_km_day2 * days
    track.t_s = t_s


@flight
def take_node(track: TrackFilter, innovation_km: float) -> None:
    """For a filter that has been carried to the time of the measurement."""
    covariance = track.covariance
    days = (track.t_s - track.last_node_s) / DAY_S
    track.last_node_s = track.t_s
    noise_km = min(max(track.scatter_km, _LEAST_SCATTER_KM), _MOST_SCATTER_KM)
    lag_days = max(_LAG_DAYS, days)
    track.lag_km += (innovation_km - track.lag_km) * days / lag_days
    unexplained_km = max(abs(track.lag_km) - max(_LAG_SCATTERS * noise_km, _LEAST_LAG_KM), 0.0)
    _carry_covariance(track, days, unexplained_km / (lag_days * lag_days), lag_days)
    variance = covariance[0, 0] + noise_km * noise_km

    column = covariance[0, 0], covariance[1, 0], covariance[2, 0]
    track.east_km += column[0] / variance * innovation_km
    track.drift_km_day += column[1] / variance * innovation_km
    track.growth_km_day2 += column[2] / variance * innovation_km
    for j in range(3):
        for k in range(3):
            covariance[j, k] -= column[j] * column[k] / variance

    residual_km = (innovation_km - track.lag_km) * noise_km * noise_km / variance
    share = min(days / _SCATTER_DAYS, 0.1)
    track.scatter_km = math.sqrt((1.0 - share) * track.scatter_km**2 + share * residual_km * residual_km)


@flight
def _carry_covariance(track: TrackFilter, days: float, jump_km_day2: float, jump_days: float) -> None:
    """The growth walks at random, and may also have jumped by about so much within that time."""
    covariance = track.covariance
    for k in range(3):
        covariance[0, k] += (covariance[1, k] + 0.5 * covariance[2, k] * days) * days
        covariance[1, k] += covariance[2, k] * days
    for j in range(3):
        covariance[j, 0] += (covariance[j, 1] + 0.5 * covariance[j, 2] * days) * days
        covariance[j, 1] += covariance[j, 2] * days
    growth = abs(track.growth_km_day2) + _LEAST_GROWTH_KM_DAY2
    variance = days * (growth * growth / _DRAG_DAYS + jump_km_day2 * jump_km_day2 / jump_days)
    levers = days * days / 6.0, 0.5 * days, 1.0
    for j in range(3):
        for k in range(3):
            covariance[j, k] += variance * levers[j] * levers[k]


@flight
def sigma_of(track: TrackFilter, k: int) -> float:
    return math.sqrt(max(track.covariance[k, k], 0.0))
