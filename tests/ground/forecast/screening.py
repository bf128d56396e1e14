"""`make screening`: predictions against the runs of a campaign, which share no random number with them."""

import sys
from typing import NamedTuple

import numpy as np

from ground import load_scenario, predict
from ground.campaign.running import defined
from ground.forecast.covariance import deviations_of
from ground.forecast.ensemble import USUAL_DISPERSIONS
from ground.truth.constants import DAY_S
from ground.truth.track import Track
from tests.support import fly_for

DAYS = (1, 7)
RUNS = 200
SEEDS = 1001, 1002
"""Of the prediction and of the campaign. Choose others after a change of the method, and before seeing its figures."""
LEAST_INSIDE, MOST_RATIO = 0.97, 2.0
CASES = {
    "constellation": ("constellation", {}),
    "climb": ("constellation", {"target": {"a_km": 7400.0}, "tolerance": {}}),
    "gto-geo": ("gto-geo", {}),
    "geo-keeping": ("geo-keeping", {}),
}


def true_states(name, changes, times_s, count, seed=31):
    """By time and run."""
    dispersed = load_scenario(name, changes=changes | {"dispersions": USUAL_DISPERSIONS.model_dump()})
    campaign = defined(dispersed, count, [], False, seed)

    def fly(run):
        case = campaign.scenario(run)
        rows = fly_for(case, times_s.max())
        return Track(case.epoch, rows[:, 0], rows[:, 1:7]).states(times_s)

    return np.stack([fly(run) for run in range(1, count + 1)], axis=1)


def sigmas_away(deviations, covariances):
    """The Mahalanobis distance of each position, by time and flight."""
    positions = deviations[..., :3]
    return np.sqrt(((positions @ np.linalg.inv(covariances[:, :3, :3])) * positions).sum(axis=2))


class Check(NamedTuple):
    days: int
    sigmas_km: np.ndarray
    inside: float
    """The share of the runs in the three-sigma ellipsoid, which lies within three sigmas on each axis."""
    ratios: np.ndarray
    """Of each sigma to the runs' standard deviation."""


def checked(name, changes):
    made = predict(load_scenario(name, changes=changes), max(DAYS), seed=SEEDS[0])
    picked = [np.abs(made.times_s - days * DAY_S).argmin() for days in DAYS]
    states, covariances = made.states[picked], made.covariances[picked]
    runs = true_states(name, changes, made.times_s[picked], RUNS, SEEDS[1])
    deviations = np.stack([deviations_of(run, states) for run in runs.swapaxes(0, 1)], axis=1)
    sigmas_km = np.sqrt(np.diagonal(covariances, axis1=1, axis2=2))[:, :3]
    inside = (sigmas_away(deviations, covariances) <= 3.0).mean(axis=1)
    return list(map(Check, DAYS, sigmas_km, inside, sigmas_km / deviations[..., :3].std(axis=1)))


def main(names):
    missed = False
    for name in names or CASES:
        for days, sigmas_km, inside, ratios in checked(*CASES[name]):
            print(f"{name}, day {days}: sigmas {sigmas_km.round(3)} km, {inside:.1%} inside, ratios {ratios.round(2)}")
            missed |= inside < LEAST_INSIDE or ratios.max() > MOST_RATIO
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
