"""A battery that charges in sunlight and runs the engine in shadow. With no battery, it holds nothing."""

from typing import Annotated

from guidance.compiler import compiled
from guidance.records import Floats


class BatteryState:
    full_j: float
    held_j: float
    charge_w: float
    draw_w: Annotated[Floats, 4]


@compiled
def seconds_left(battery: BatteryState, engine: int) -> float:
    seconds: float = battery.held_j / battery.draw_w[engine] if battery.held_j > 0.0 else 0.0
    return seconds


@compiled
def use_battery(battery: BatteryState, engine: int, lit: bool, drawing: bool, seconds: float) -> None:
    if lit:
        battery.held_j = min(battery.held_j + battery.charge_w * seconds, battery.full_j)
    elif drawing:
        battery.held_j = max(battery.held_j - battery.draw_w[engine] * seconds, 0.0)
