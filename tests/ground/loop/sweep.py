"""`make sweep`: seeded random pairs of orbits, with eclipses, flown with default settings."""

import math
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from ground import simulate
from tests.support import RADIUS, transfer

LAWS = ("lyapunov", "qlaw")


def random_case(seed, law):
    random = np.random.default_rng(seed)

    def spread(low, high):
        return math.exp(random.uniform(math.log(low), math.log(high)))

    def orbit():
        perigee = spread(300, 45000)
        rise = 0 if random.random() < 0.3 else spread(50, 60000)
        a = RADIUS + perigee + rise / 2
        i = float(random.choice([0, 90, 180])) if random.random() < 0.2 else random.uniform(0, 180)
        return {
            "a_km": a,
            "e": rise / (2 * a),
            "i_deg": i,
            "raan_deg": random.uniform(0, 360),
            "argp_deg": random.uniform(0, 360),
        }

    start, target = orbit() | {"true_anomaly_deg": random.uniform(0, 360)}, orbit()
    kind = random.integers(3)
    kept = [list(target), list(target)[:3], [key for key in target if random.random() < 0.6] or ["a_km"]][kind]
    epoch = f"2027-{random.integers(1, 13):02}-10"
    return transfer(start, {key: target[key] for key in kept}, spread(0.5, 3), epoch=epoch, guidance={"law": law})


def fly(seed, law):
    result = simulate(random_case(seed, law))
    return result.outcome, result.perigee_floor_broken, result.days, result.reason


def main(count, laws):
    fly(0, LAWS[0])  # Compiles once, before the workers start.
    passed = True
    with ProcessPoolExecutor() as pool:
        for law in laws:
            flights = list(pool.map(fly, range(count), [law] * count, chunksize=5))
            for seed, (outcome, broken, days, reason) in enumerate(flights):
                if outcome != "arrived" or broken:
                    print(f"  seed {seed}: {outcome} after {days:.0f} days{', floor broken' * broken}: {reason}")
            arrived, broken = sum(flight[0] == "arrived" for flight in flights), sum(flight[1] for flight in flights)
            median = np.median([flight[2] for flight in flights])
            print(
                f"{law}: {arrived} of {count} arrived, {broken} broke the floor, median {median:.1f} days", flush=True
            )
            passed &= arrived >= 0.99 * count and not broken
    return not passed


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000, sys.argv[2:] or LAWS))
