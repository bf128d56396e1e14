"""Steering laws. Each gives a direction, of any length, and its own measure of the error left."""
