"""Planners. Each ends in a plan that the board flies."""
