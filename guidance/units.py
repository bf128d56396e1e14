"""The unit of a setting, a telemetry point or an argument is the end of its name."""

_UNITS = {  # The first that fits is taken.
    "_deg_s2": "deg/s²",
    "_deg_s": "deg/s",
    "_rad_s": "rad/s",
    "_deg_day": "deg/day",
    "_km_s2": "km/s²",
    "_m_s2": "m/s²",
    "_km_s": "km/s",
    "_m_s": "m/s",
    "_kg_m3": "kg/m³",
    "_mev_g": "MeV/g",
    "_m2": "m²",
    "_wh": "Wh",
    "_w": "W",
    "_n": "N",
    **{f"_{unit}": unit for unit in ("us", "s", "min", "h", "days", "km", "kg", "deg", "arcsec", "steps")},
}


def unit_of(name: str) -> str:
    """Empty for a pure number."""
    return next((unit for end, unit in _UNITS.items() if name.endswith(end)), "")
