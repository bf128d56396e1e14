"""`make noisy`: seeded missions on noisy navigation, to GEO, medium and low targets by turns.

It fails on any run that does not arrive or that thrusts in shadow, and if under 99% of the errors are inside three
sigma. Arguments: the first seed, the count, and any changes to every scenario as KEY=VALUE.
"""

import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ground import simulate
from ground.loop.result import history_of
from ground.scenario.editing import value_of
from ground.scenario.loading import parse_scenario
from tests.support import scenario_text

KINDS = ("geo", "meo", "low")
FORCES = ["gravity", "sun", "moon", "srp", "drag"]


def geo(random):
    longitude = random.uniform(-180, 180)
    start = {"a_km": 42164 + random.uniform(-400, 400), "e": random.uniform(0, 0.005), "i_deg": random.uniform(0, 0.3)}
    start |= {"raan_deg": random.uniform(0, 360), "longitude_deg": longitude + random.uniform(-15, 15)}
    return 2000, random.uniform(0.08, 0.3), start, {"a_km": 42164, "e": 0, "i_deg": 0, "longitude_deg": longitude}, {}


def meo(random):
    i_deg, raan_deg = random.uniform(50, 60), random.uniform(0, 360)
    start = {"a_km": random.uniform(22000, 29000), "e": random.uniform(0, 0.15), "argp_deg": random.uniform(0, 360)}
    start |= {"i_deg": i_deg + random.uniform(-1, 1), "raan_deg": raan_deg + random.uniform(-2, 2)}
    target = {"a_km": 29600, "e": 0, "i_deg": i_deg, "raan_deg": raan_deg}
    return 1000, random.uniform(0.15, 0.4), start, target, {"a_km": 2, "e": 3e-4, "angle_deg": 0.2}


def low(random):
    i_deg, a_km = random.uniform(30, 100), 6378 + random.uniform(400, 1100)
    start = {"elements": "mean", "a_km": a_km, "e": random.uniform(0, 0.002), "i_deg": i_deg}
    target = {"a_km": a_km + random.uniform(-40, 150), "e": 0, "i_deg": i_deg + random.uniform(-0.1, 0.1)}
    return (
        260,
        random.uniform(0.03, 0.1),
        start | {"raan_deg": random.uniform(0, 360)},
        target,
        {"a_km": 0.2, "e": 3e-4},
    )


def noisy_case(seed, changes=None):
    random, kind = np.random.default_rng([seed, 13]), KINDS[seed % 3]
    mass_kg, thrust_n, start, target, tolerance = globals()[kind](random)
    noise_m_s = 0.01 * 30 ** random.random()
    faults = {
        "seed": seed,
        "velocity_noise_m_s": noise_m_s,
        "position_noise_km": noise_m_s / (3 if kind == "low" else 1),
    }
    text = scenario_text(
        None,
        epoch=f"{random.integers(2025, 2045)}-{random.integers(1, 365):03}",
        spacecraft={"mass_kg": mass_kg, "area_m2": mass_kg * random.uniform(0.01, 0.03)},
        engine=[{"thrust_n": thrust_n, "isp_s": 1600}],
        initial=start,
        target=target,
        tolerance=tolerance,
        limits={"max_days": 200},
        environment={"forces": FORCES},
        faults=faults | {"thrust_scale": random.uniform(0.95, 1.05), "pointing_error_deg": random.uniform(0, 1.5)},
    )
    return parse_scenario(text, "noisy.toml", name=f"{kind}-{seed}", changes=changes)


def flown(case):
    """The result, and each error over its sigma: six of the state, the engine's scale and its misalignment."""
    result = simulate(case)
    found, faults = history_of(result).estimates, case.faults
    scale = (found.engine[:, 0] - faults.thrust_scale) / found.engine_sigmas[:, 0]
    aside = (np.hypot(*found.engine[:, 1:].T) - faults.pointing_error_deg) / found.engine_sigmas[:, 1:].max(axis=1)
    return result, np.column_stack([found.state_errors / found.state_sigmas, scale, aside])


def main(first="0", count="200", *words):
    changes = {key: value_of(value) for key, value in (word.split("=") for word in words)}
    cases = [noisy_case(seed, changes) for seed in range(int(first), int(first) + int(count))]
    simulate(cases[0])
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(flown, cases))
    failures = [result for result, _ in runs if result.outcome != "arrived" or result.shadow_commands]
    for result in failures:
        print(result.scenario, result.outcome, f"day {result.days:.1f}", result.reason, result.warnings)
    least = 1.0
    for kind in KINDS:
        results, errors = zip(*(run for run in runs if run[0].scenario.startswith(kind)), strict=True)
        inside, spread = np.mean(np.abs(np.vstack(errors)) <= 3, axis=0), np.vstack(errors).std(axis=0)
        least, outliers = min(least, inside.min()), sum(result.navigation["outliers"] for result in results)
        print(f"{kind}: {np.mean([result.days for result in results]):.2f} days, {outliers} outliers")
        print(f"  inside three sigma {inside.round(4)}\n  spread {spread.round(2)}")
    print(f"{len(runs) - len(failures)} passed, {len(failures)} failed")
    return bool(failures) or least < 0.99


if __name__ == "__main__":
    sys.exit(int(main(*sys.argv[1:])))
