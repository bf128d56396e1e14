"""pyqlaw on one of our transfers."""

import contextlib
import functools
import io
import math
import warnings
from typing import NamedTuple

import numpy as np

from ground.bench.timing import median_s
from ground.scenario.loading import load_scenario
from ground.truth.constants import DAY_S, MU_KM3_S2
from ground.truth.elements import elements_of


class Pyqlaw(NamedTuple):
    evaluation_us: float
    transfer_s: float


@functools.cache
def pyqlaw_times() -> Pyqlaw:
    """`kitamura-sunlit` by RK4 in steps of 5 degrees, to the same box, in units of the target's radius."""
    with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        import pyqlaw
        from pyqlaw._lyapunov import lyapunov_control_angles

        case = load_scenario("kitamura-sunlit")
        length_km, start, engine, mass_kg = (
            42164.0,
            elements_of(case.initial_state),
            case.engines[0],
            case.spacecraft.mass_kg,
        )
        time_s, tan_half_i = math.sqrt(length_km**3 / MU_KM3_S2), math.tan(math.radians(case.tolerance.i_deg) / 2.0)
        box = [case.tolerance.a_km / length_km, case.tolerance.e, case.tolerance.e, tan_half_i, tan_half_i]
        law = pyqlaw.QLaw(rpmin=6578.0 / length_km, integrator="rk4", use_sundman=True, verbosity=0, tol_oe=box)
        law.exit_at_relaxed = 10**9
        first = pyqlaw.kep2mee_with_a(np.array([start.a_km / length_km, start.e, *np.radians(start[2:5]), 0.0]))
        thrust, target = 1e-3 * engine.force_n / mass_kg * time_s**2 / length_km, np.array([1.0, 0.0, 0.0, 0.0, 0.0])
        law.set_problem(
            first, target, 1.0, thrust, engine.flow_kg_s / mass_kg * time_s, 200.0 * DAY_S / time_s, math.radians(5.0)
        )
        law.solve()  # It compiles its dynamics.
        transfer_s = median_s(law.solve, 1)
        if law.exitcode != 1:
            return Pyqlaw(math.nan, math.nan)
        parameters = law.rpmin, law.m_petro, law.n_petro, law.r_petro, law.b_petro, law.k_petro, law.wp, law.woe
        states = law.states[::4]
        whole_s = median_s(
            lambda: [lyapunov_control_angles(law.lyap_fun, 1.0, thrust, x, target, *parameters) for x in states]
        )
    return Pyqlaw(1e6 * whole_s / len(states), transfer_s)
