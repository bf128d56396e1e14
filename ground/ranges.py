"""What a planner's or a campaign's settings may be, from the command line and from Python alike.

It imports nothing, so that `ionhelm --help` stays quick.
"""

STAGES = ("basic", "feasible", "optimal", "attitude")
WORDS = {"stage": STAGES, "objective": ("I", "II"), "schedule": ("a", "e", "i")}

MAX_RUNS = 1_000_000
COUNTS = {
    "nodes": (1, 16),
    "particles": (4, 10_000),
    "generations": (0, 100_000),
    "runs": (1, MAX_RUNS),
    "seed": (0, 2**63),
    "workers": (1, 1024),
}
"""The least and the most."""
