"""One flight's errors, as drawn from `[dispersions]`. A campaign and a prediction share them."""

import math
from typing import NamedTuple

import numpy as np

from ground.scenario.schema import Dispersions, Faults
from ground.truth.elements import elements_of, state_of, true_anomaly_in
from guidance.records import Floats

NORMALS = 11
"""The standard normal numbers that one flight's errors are made from."""

BELT_SIGMA = 0.35
"""The default for `radiation`: nineteen belts in twenty are within a factor of two of the model's."""

USUAL_VEHICLE = Dispersions(thrust=0.01, isp=0.01, pointing_deg=0.5, position_noise_km=0.01, velocity_noise_m_s=0.005)
"""Round figures for a Hall thruster and a GNSS receiver, where a scenario has no `[dispersions]`."""

_SIGMAS = 4.0
"""A draw is cut off here, so that no flight is of a spacecraft that could not be."""


class InjectionErrors(NamedTuple):
    """The errors of the first orbit."""

    perigee_km: float
    apogee_km: float
    i_deg: float
    raan_deg: float
    argp_deg: float


class DrawnErrors(NamedTuple):
    injection: InjectionErrors
    mass_kg: float
    thrust_scale: float
    isp_scale: float
    pointing_deg: float
    density_scale: float


def errors_from(sizes: Dispersions, normals: Floats) -> DrawnErrors:
    """The pointing error takes two of the numbers, and the density is log-normal."""
    *scaled, aside, across, density = np.clip(normals, -_SIGMAS, _SIGMAS).tolist()
    sigmas = [getattr(sizes, name) for name in (*InjectionErrors._fields, "mass_kg", "thrust", "isp")]
    *injection, mass_kg, thrust, isp = (np.multiply(scaled, sigmas) + 0.0).tolist()
    return DrawnErrors(
        injection=InjectionErrors(*injection),
        mass_kg=mass_kg,
        thrust_scale=1.0 + thrust,
        isp_scale=1.0 + isp,
        pointing_deg=sizes.pointing_deg * math.hypot(aside, across) / math.sqrt(2.0),
        density_scale=math.exp(sizes.density * density),
    )


def radiation_scale(sizes: Dispersions, normal: float) -> float:
    """The proton belt's strength, which is log-normal."""
    return math.exp(sizes.radiation * min(max(normal, -_SIGMAS), _SIGMAS))


def added_noise(faults: Faults, sizes: Dispersions) -> dict[str, float]:
    """The two keys of `[faults]` that give the noise of a fix, with the dispersions' added in quadrature."""
    names = ("position_noise_km", "velocity_noise_m_s")
    return {name: math.hypot(getattr(faults, name), getattr(sizes, name)) for name in names}


def injected(state: Floats, errors: InjectionErrors) -> Floats:
    """At the same true anomaly. An e or i that falls below zero is a sound orbit, with its perigee or node turned."""
    if not any(errors):
        return state
    a_km, e, i_deg, raan_deg, argp_deg = map(float, elements_of(state)[:5])
    low_km = max(a_km * (1.0 - e) + errors.perigee_km, 1.0)
    high_km = max(a_km * (1.0 + e) + errors.apogee_km, 1.0)
    return state_of(
        0.5 * (low_km + high_km),
        (high_km - low_km) / (high_km + low_km),
        i_deg + errors.i_deg,
        raan_deg + errors.raan_deg,
        argp_deg + errors.argp_deg,
        true_anomaly_in(state),
    )
