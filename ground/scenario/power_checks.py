"""Mistakes between the keys of the engines, the array and the battery."""

from collections.abc import Iterator

from ground.scenario.problems import Problem
from ground.scenario.radiation import check_cell
from ground.scenario.schema import Engine, ScenarioFile
from guidance.table import MAX_THROTTLE_ROWS

_MAX_ACCELERATION_M_S2 = 100.0


def check_engines(keys: ScenarioFile) -> Iterator[Problem]:
    mass_kg = keys.spacecraft.mass_kg
    for number, engine in enumerate(keys.engine, start=1):
        for_burns = number == 1 and keys.burns is not None
        yield from _check_engine(f"engine[{number}]", engine, mass_kg, number == len(keys.engine), for_burns)


def _check_engine(key: str, engine: Engine, mass_kg: float, last: bool, for_burns: bool) -> Iterator[Problem]:
    if problems := list(_check_operating_point(key, engine)):
        yield from problems
    elif not 1e-9 <= engine.force_n <= min(1e6, _MAX_ACCELERATION_M_S2 * mass_kg):
        yield Problem(key, f"gives {engine.force_n:g} N to {mass_kg:g} kg; check the units, which are N and W")
    if last and engine.until_perigee_altitude_km is not None:
        yield Problem(f"{key}.until_perigee_altitude_km", "has no engine to hand over to; remove it, or add one")
    elif not (last or for_burns) and engine.until_perigee_altitude_km is None:
        yield Problem(f"{key}.until_perigee_altitude_km", "is missing; say where the next engine takes over")


def _check_operating_point(key: str, engine: Engine) -> Iterator[Problem]:
    given = [name for name in ("thrust_n", "isp_s", "power_w", "efficiency") if getattr(engine, name) is not None]
    if engine.throttle:
        if given:
            yield Problem(f"{key}.throttle", f"is given with {given[0]}; keep the table, or one operating point")
        return
    if engine.isp_s is None:
        yield Problem(f"{key}.isp_s", "is missing; give it, or a throttle table")
    electric = [name for name in given if name in ("power_w", "efficiency")]
    if engine.thrust_n is not None and electric:
        yield Problem(f"{key}.thrust_n", f"is given with {electric[0]}; keep thrust_n, or power_w and efficiency")
    elif engine.thrust_n is None and len(electric) < 2:
        yield Problem(f"{key}.thrust_n", "is missing; give it, or both power_w and efficiency")


def check_power(keys: ScenarioFile) -> Iterator[Problem]:
    has_no_draw = any(engine.needs_sun and not (engine.power_w or engine.throttle) for engine in keys.engine)
    if keys.battery and not keys.battery.draw_w and not keys.array and has_no_draw:
        yield Problem("battery.draw_w", "is missing; give it, or give each engine power_w and efficiency")
    if (rows := sum(len(engine.throttle or ()) for engine in keys.engine)) > MAX_THROTTLE_ROWS:
        yield Problem("engine", f"has {rows} throttle rows in all; keep {MAX_THROTTLE_ROWS} or fewer")
    if not (array := keys.array):
        return
    yield from check_cell(array)
    if array.bus_w >= array.power_w:
        cause = f"is {array.bus_w:g}, which leaves the engine none of the array's {array.power_w:g} W"
        yield Problem("array.bus_w", f"{cause}; lower it, or raise power_w")
        return
    for number, engine in enumerate(keys.engine, start=1):
        if engine.throttle and (least_w := engine.throttle[0][0]) > array.power_w - array.bus_w:
            cause = f"leaves {array.power_w - array.bus_w:g} W after bus_w, and engine[{number}] needs {least_w:g} W"
            yield Problem("array.power_w", f"{cause}; raise it, or give the throttle table a lower row")
