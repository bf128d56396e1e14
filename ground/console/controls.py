"""The controls of the simulation. The spacecraft knows nothing of them."""

import math
from collections.abc import Callable
from typing import Any

from ground.console.clock import Clock
from ground.console.desk import Desk
from ground.console.injection import INJECTIONS, size_of
from ground.errors import InputError
from ground.loop.remote import RemoteBoard
from ground.scenario.schema import Faults
from hil.dictionary.fields import Field, FieldError

_SPEED, _STEPS = Field("speed", "f64", (0.001, 1e12)), Field("steps", "u32", (1, 10**6))


class Controls:
    def __init__(self, clock: Clock, desk: Desk, faults: Faults, set_faults: Callable[[Faults], None]) -> None:
        self._clock, self._desk, self._set_faults = clock, desk, set_faults
        self._faults = self._scenarios_faults = faults

    def status(self) -> dict[str, Any]:
        return {
            "paused": self._clock.paused,
            "speed": self._clock.speed if math.isfinite(self._clock.speed) else "max",
            "faults": self._faults.model_dump(exclude_defaults=True),
        }

    def act(self, action: object, value: object, fault: Any) -> str:
        """Returns a few words for the record."""
        clock, words = self._clock, ""
        try:
            if action == "pause":
                clock.pause()
            elif action == "run":
                clock.run()
            elif action == "step":
                clock.pause(int(_STEPS.number(value or 1)))
            elif action == "speed":
                clock.speed = math.inf if str(value).lower() == "max" else _SPEED.number(value)
                words = f"{clock.speed:g} times" if math.isfinite(clock.speed) else "full speed"
            elif action == "inject":
                size = size_of(fault, value)
                self._desk.ask(lambda board: self._inject(board, fault, size))
                words = f"{fault}: {size:g} {INJECTIONS[fault].size.name}"
            elif action == "clear":
                self._desk.ask(lambda _: self._use(self._scenarios_faults))
                words = "the injected faults"
            else:
                raise InputError(f"there is no action {action!r:.40}; use pause, run, step, speed, inject or clear")
        except FieldError as error:
            raise InputError(str(error)) from None
        self._desk.wake()
        return words

    def _inject(self, board: RemoteBoard, fault: str, size: float) -> None:
        self._use(self._faults.model_copy(update=INJECTIONS[fault].keys(self._faults, self._desk.t_s, size)))
        if fault == "link_outage":
            board.cut_link(size)

    def _use(self, faults: Faults) -> None:
        self._faults = faults
        self._set_faults(faults)
