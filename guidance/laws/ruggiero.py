"""The conventional blend. It shares its code with `blend`, which tells the two apart by the table's law."""

from guidance.laws.blend import steer

__all__ = ["steer"]
