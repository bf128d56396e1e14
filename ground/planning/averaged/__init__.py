"""Orbit-averaged dynamics, which the low-thrust planners share."""
