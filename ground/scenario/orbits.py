"""The target, and an orbit's size and shape, from whichever keys gave them."""

import math
from dataclasses import dataclass, field

from ground.scenario.problems import Problem
from ground.scenario.schema import OrbitKeys, TargetKeys, Tolerance
from ground.truth.constants import EARTH_RADIUS_KM, SPHERE_OF_INFLUENCE_KM
from ground.truth.elements import elements_of
from guidance.records import Block, Floats
from guidance.table import FREE, GEOSTATIONARY, TARGETED, Frame, can_hold_longitude

_SIZE_KEYS = ("a_km", "e", "perigee_altitude_km", "apogee_altitude_km")


@dataclass(frozen=True)
class Target:
    """None: the element is free."""

    a_km: float | None
    e: float | None
    i_deg: float | None
    raan_deg: float | None
    argp_deg: float | None
    longitude_deg: float | None = None
    frame: str = field(default="auto", compare=False)
    """As it was given. `Scenario.frame_of` resolves it."""

    @classmethod
    def in_table(cls, table: Block) -> "Target":
        values = {name: float(table[f"target_{name}"][0]) for name in TARGETED}
        elements = {name: None if value == FREE else value for name, value in values.items()}
        return cls(**elements, frame=Frame(table["frame"][0]).name.lower())

    @property
    def elements(self) -> dict[str, float | None]:
        return {name: getattr(self, name) for name in TARGETED}

    @property
    def perigee_altitude_km(self) -> float | None:
        """The highest that it can be."""
        return None if self.a_km is None else self.a_km * (1.0 - (self.e or 0.0)) - EARTH_RADIUS_KM

    @property
    def apogee_altitude_km(self) -> float | None:
        """The lowest that it can be."""
        return None if self.a_km is None else self.a_km * (1.0 + (self.e or 0.0)) - EARTH_RADIUS_KM

    def misses(
        self, state: Floats, tolerance: Tolerance, longitude_deg: float | None = None
    ) -> dict[str, tuple[float, float]]:
        """For each element that counts towards arrival: the state's value less the target's, and the tolerance.

        The state is in the target's frame.
        """
        equatorial = self.i_deg in (0.0, 180.0)
        now = elements_of(state, (self.raan_deg or 0.0) if equatorial else None)
        misses = {}
        for name, allowed in (("a_km", tolerance.a_km), ("e", tolerance.e), ("i_deg", tolerance.i_deg)):
            if (wanted := getattr(self, name)) is not None:
                misses[name] = (float(getattr(now, name)) - wanted, allowed)
        for name, has_meaning in (("raan_deg", not equatorial), ("argp_deg", self.e != 0.0)):
            if has_meaning and (wanted := getattr(self, name)) is not None:
                misses[name] = (math.remainder(float(getattr(now, name)) - wanted, 360.0), tolerance.angle_deg)
        if self.longitude_deg is not None and longitude_deg is not None:
            misses["longitude_deg"] = (
                math.remainder(longitude_deg - self.longitude_deg, 360.0),
                tolerance.longitude_deg,
            )
        return misses


def target_of(keys: TargetKeys, problems: list[Problem]) -> Target:
    if all(value is None for name, value in keys if name != "frame"):
        problems.append(Problem("target", "is empty; give at least one element, such as a_km"))
    a_km, e = size_and_shape("target", keys, problems)
    if keys.longitude_deg is not None and not can_hold_longitude(
        *(FREE if x is None else x for x in (a_km, e, keys.i_deg))
    ):
        problems.append(Problem("target.longitude_deg", f"needs {GEOSTATIONARY}; give all three, or remove it"))
    angles = keys.raan_deg, keys.argp_deg, keys.longitude_deg
    raan_deg, argp_deg, longitude_deg = (None if angle is None else angle % 360.0 for angle in angles)
    return Target(a_km, e, keys.i_deg, raan_deg, argp_deg, longitude_deg, keys.frame)


def size_and_shape(table: str, keys: OrbitKeys, problems: list[Problem]) -> tuple[float | None, float | None]:
    """a and e, from any two of the four keys that give them, or from a or e alone."""
    given = [name for name in _SIZE_KEYS if getattr(keys, name) is not None]
    a, e = keys.a_km, keys.e
    low, high = (h if h is None else h + EARTH_RADIUS_KM for h in (keys.perigee_altitude_km, keys.apogee_altitude_km))
    names = " and ".join(f"{table}.{name}" for name in given)

    def refuse(message: str) -> tuple[None, None]:
        problems.append(Problem(names, message))
        return None, None

    if len(given) > 2:
        return refuse("give the orbit twice; keep a_km and e, or the two altitudes")
    if len(given) == 1 and a is None and e is None:
        return refuse("needs a partner; give both altitudes, or add a_km or e")
    if low is not None and high is not None:
        a = 0.5 * (low + high)
    elif e is not None and low is not None:
        a = low / (1.0 - e)
    elif e is not None and high is not None:
        a = high / (1.0 + e)
    if a is None:
        return None, e
    if low is None:
        low = a * (1.0 - (e or 0.0)) if high is None else 2.0 * a - high
    if low > a:
        return refuse("put the perigee above the apogee; swap or correct them")
    if problem := out_of_bounds(low, 2.0 * a - low):
        return refuse(problem + (" (a_km is measured from the Earth's centre)" if keys.a_km else ""))
    return a, 1.0 - low / a if e is None and len(given) == 2 else e


def out_of_bounds(perigee_km: float, apogee_km: float) -> str | None:
    if perigee_km <= EARTH_RADIUS_KM:
        depth = EARTH_RADIUS_KM - perigee_km
        return f"the perigee is {depth:,.0f} km underground; raise it above the radius of {EARTH_RADIUS_KM} km"
    if apogee_km >= SPHERE_OF_INFLUENCE_KM:
        return f"the apogee is beyond the Earth's sphere of influence; keep it under {SPHERE_OF_INFLUENCE_KM:,.0f} km"
    return None
