"""A law from a user's file."""

from guidance.slot import steer

__all__ = ["steer"]
