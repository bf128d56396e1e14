"""A plan from the ground, and how it is flown: timed burns first, then a steering schedule."""
