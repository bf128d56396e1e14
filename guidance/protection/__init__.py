"""Fault protection: the board's own idea of where it is, and the monitors that can make it safe."""
