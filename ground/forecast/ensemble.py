"""Flights from one start, with the navigation, the engine, the atmosphere and the proton belt dispersed."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ground.forecast.model import Model
from ground.forecast.path import Path, fly_path
from ground.forecast.scenario_start import first_snapshot, true_model
from ground.forecast.snapshot import GroundCommand, Snapshot, state_of_sample
from ground.loop.disturbances import misalignment
from ground.scenario.dispersions import (
    BELT_SIGMA,
    NORMALS,
    USUAL_VEHICLE,
    InjectionErrors,
    added_noise,
    errors_from,
    injected,
    radiation_scale,
)
from ground.scenario.resolved import Scenario
from ground.scenario.schema import Dispersions
from ground.scenario.settings import table_for
from ground.workers import cores
from guidance.records import Block, Floats
from guidance.vectors import X_AXIS, add, sub, unit
from hil.dictionary.telemetry import STATE

USUAL_DISPERSIONS = Dispersions(
    **USUAL_VEHICLE.model_dump(exclude_unset=True),
    perigee_km=0.01,
    apogee_km=0.01,
    i_deg=1e-4,
    raan_deg=1e-4,
    density=0.2,
)
"""Round figures for an orbit that is known from GNSS, a Hall thruster, and a week's forecast of the atmosphere."""

_SEEDS = 2**31


class Ensemble(NamedTuple):
    snapshot: Snapshot
    model: Model
    sizes: Dispersions
    """Its outages are not drawn."""
    noisy_table: Block
    """The dispersed flights' parameter table, which tells the filter of their noise."""
    state_sigmas: Floats
    """Of the first state, on each axis of GCRF."""

    def then(self, *commands: GroundCommand) -> "Ensemble":
        """The same, with more to send."""
        return self._replace(snapshot=self.snapshot.then(*commands))


def ensemble_of(scenario: Scenario) -> Ensemble:
    """From its epoch, with the errors that a campaign would give it. One with `[burns]` must have its plan."""
    sizes = _sizes_for(scenario)
    noisy = replace(scenario, faults=scenario.faults.model_copy(update=added_noise(scenario.faults, sizes)))
    return Ensemble(first_snapshot(scenario), true_model(noisy), sizes, table_for(noisy), np.zeros(len(STATE)))


def ensemble_from(snapshot: Snapshot, model: Model, scenario: Scenario | None) -> Ensemble:
    """In flight. The launch is past, so the board's filter gives the error of the state and the noise of the fixes."""
    past = (*InjectionErrors._fields, "mass_kg", "position_noise_km", "velocity_noise_m_s")
    sizes = _sizes_for(scenario).model_copy(update=dict.fromkeys(past, 0.0))
    sigmas = np.array([snapshot.telemetry.get(f"sigma_{name}") or 0.0 for name in STATE])
    return Ensemble(snapshot, model, sizes, snapshot.table, sigmas)


def _sizes_for(scenario: Scenario | None) -> Dispersions:
    if scenario is None:
        return USUAL_DISPERSIONS
    belt = {"radiation": BELT_SIGMA} if scenario.has_protons else {}
    return scenario.dispersions or USUAL_DISPERSIONS.model_copy(update=belt)


def planned_path(ensemble: Ensemble, until_s: float) -> Path:
    """With no error drawn, and no noise on the fixes."""
    return fly_path(ensemble.snapshot, ensemble.model, until_s, None)


def dispersed_paths(ensemble: Ensemble, until_s: float, count: int, seed: int = 0) -> Iterator[Path]:
    """The same seed and count give each flight the same errors and noise, whatever the commands."""
    random = np.random.default_rng(seed)
    normals = _stratified(random, count, NORMALS + len(STATE))
    seeds = random.integers(_SEEDS, size=count).tolist()
    belts = _stratified(random, count, 1)[:, 0].tolist()

    def fly(k: int) -> Path:
        return fly_path(*_dispersed(ensemble, normals[k], belts[k], seeds[k]), until_s, seeds[k])

    yield fly(0)  # It fills the caches that the others share.
    threads = ThreadPoolExecutor(cores())
    try:
        yield from threads.map(fly, range(1, count))
    finally:
        threads.shutdown(cancel_futures=True)


def _stratified(random: np.random.Generator, count: int, columns: int) -> Floats:
    """A Latin hypercube of standard normal numbers, whose moments a few flights already have right."""
    quantiles = np.array([NormalDist().inv_cdf((k + 0.5) / count) for k in range(count)])
    quantiles /= math.sqrt(np.mean(quantiles**2)) or 1.0
    return np.column_stack([random.permutation(quantiles) for _ in range(columns)])


def _dispersed(ensemble: Ensemble, normals: Floats, belt: float, seed: int) -> tuple[Snapshot, Model]:
    snapshot, errors = ensemble.snapshot, errors_from(ensemble.sizes, normals[:NORMALS])
    state = injected(state_of_sample(snapshot.telemetry), errors.injection) + ensemble.state_sigmas * normals[NORMALS:]
    telemetry = {**snapshot.telemetry, **dict(zip(STATE, state.tolist(), strict=True))}
    telemetry["mass_kg"] += errors.mass_kg
    model = ensemble.model.scaled(errors.thrust_scale, errors.isp_scale, errors.density_scale)
    model = model._replace(radiation_scale=model.radiation_scale * radiation_scale(ensemble.sizes, belt))
    pointing = unit(add(model.pointing, sub(misalignment(errors.pointing_deg, seed), X_AXIS)), X_AXIS)
    return snapshot._replace(telemetry=telemetry, table=ensemble.noisy_table), model._replace(pointing=pointing)
