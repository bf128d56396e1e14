"""Draws one run's errors, and writes them into its scenario."""

import math
from typing import Any

import numpy as np

from ground.loop.estimate import estimate
from ground.scenario.dispersions import (
    BELT_SIGMA,
    NORMALS,
    USUAL_VEHICLE,
    added_noise,
    errors_from,
    injected,
    radiation_scale,
)
from ground.scenario.resolved import Scenario
from ground.scenario.schema import Dispersions
from ground.truth.constants import DAY_S, EARTH_RADIUS_KM
from ground.truth.elements import elements_of
from guidance.table import MAX_WINDOWS

INPUTS = (
    "perigee_error_km",
    "apogee_error_km",
    "i_error_deg",
    "raan_error_deg",
    "argp_error_deg",
    "mass_error_kg",
    "thrust_scale",
    "isp_scale",
    "pointing_error_deg",
    "outage_days",
    "density_scale",
    "radiation_scale",
)


def dispersions_of(scenario: Scenario) -> Dispersions:
    """The scenario's, or else what a commercial launcher and a Hall thruster might do."""
    if scenario.dispersions is not None:
        return scenario.dispersions
    start = elements_of(scenario.initial_state)
    apogee_km = float(start.a_km * (1.0 + start.e)) - EARTH_RADIUS_KM
    return Dispersions(
        **USUAL_VEHICLE.model_dump(exclude_unset=True),
        perigee_km=1.5,
        apogee_km=round(max(0.002 * apogee_km, 1.5), 1),
        i_deg=0.02,
        raan_deg=0.2,
        argp_deg=0.2,
        mass_kg=round(0.002 * scenario.spacecraft.mass_kg, 4),
        radiation=BELT_SIGMA if scenario.has_protons else 0.0,
        outages=1.0 if scenario.burns is None else 0.0,
    )


def draw(scenario: Scenario, sizes: Dispersions, seed: int, sample: int) -> tuple[dict[str, float], dict[str, Any]]:
    """The run's inputs, and the keys that they change. A sample has the same luck at every point of a sweep."""
    random = np.random.default_rng([seed, sample])
    normals = random.standard_normal(NORMALS - 1)
    # The density and the belt have their own streams, so that a stored campaign's other draws stay as they were.
    errors = errors_from(sizes, np.append(normals, np.random.default_rng([seed, sample, 1]).standard_normal()))
    belt = radiation_scale(sizes, np.random.default_rng([seed, sample, 2]).standard_normal())
    faults = scenario.faults
    fault_seed = int(random.integers(2**31))
    count = min(random.poisson(sizes.outages), MAX_WINDOWS - len(faults.engine_outages_s))
    lengths_s = (DAY_S * random.exponential(sizes.outage_days, count) + 1.0).round()
    starts_s = (random.random(count) * estimate(scenario).days * DAY_S if count else lengths_s).round()

    changes: dict[str, Any] = {
        "spacecraft.mass_kg": scenario.spacecraft.mass_kg + errors.mass_kg,
        "faults.seed": fault_seed,
        "faults.thrust_scale": faults.thrust_scale * errors.thrust_scale,
        "faults.isp_scale": faults.isp_scale * errors.isp_scale,
        "faults.pointing_error_deg": math.hypot(faults.pointing_error_deg, errors.pointing_deg),
        **{f"faults.{name}": noise for name, noise in added_noise(faults, sizes).items()},
        "faults.engine_outages_s": [
            *faults.engine_outages_s,
            *np.column_stack([starts_s, starts_s + lengths_s]).tolist(),
        ],
    }
    if sizes.density:
        changes["faults.density_scale"] = faults.density_scale * errors.density_scale
    if sizes.radiation:
        changes["faults.radiation_scale"] = faults.radiation_scale * belt
    if any(errors.injection):
        state = injected(scenario.initial_state, errors.injection)
        changes["initial"] = {"position_km": state[:3].tolist(), "velocity_km_s": state[3:].tolist()}
    engine = errors.thrust_scale, errors.isp_scale, errors.pointing_deg
    values = (*errors.injection, errors.mass_kg, *engine, float(lengths_s.sum()) / DAY_S, errors.density_scale, belt)
    return dict(zip(INPUTS, values, strict=True)), changes
