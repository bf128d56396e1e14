"""The console's routes, apart from HTTP. `docs/console.md` lists them."""

import base64
import binascii
import math
from collections.abc import Callable
from typing import Any

from ground.console.archive import Archive
from ground.console.injection import INJECTIONS
from ground.console.operations import Operations
from ground.console.points import DERIVED, TRUTH
from ground.console.scene import Scenery
from ground.errors import InputError
from ground.scenario.resolved import Scenario
from hil.dictionary.commands import COMMANDS, OPERATOR_COMMANDS
from hil.dictionary.fields import Field

Json = dict[str, Any]


class Api:
    """With no operations it is a replay, and can only be read."""

    def __init__(self, archive: Archive, scenario: Scenario, operations: Operations | None) -> None:
        self.archive, self._scenery, self._operations = archive, Scenery(scenario), operations
        self._epoch = scenario.epoch.utc.isoformat()
        self.readers: dict[str, Callable[[Json], Json]] = {
            "about": self._about,
            "state": self._state,
            "series": lambda query: archive.series(
                query.get("points", "a_km").split(","), _whole(query, "sample"), _whole(query, "span_s")
            ),
            "plan": lambda query: archive.plan(_whole(query, "id") or 0),
        }
        self.writers: dict[str, Callable[[Json], Json]] = {
            "command": lambda body: self._live.command(body.get("name"), _arguments(body), body.get("at_s")),
            "simulation": lambda body: self._live.simulate(body.get("action"), body.get("value"), body.get("fault")),
            "preview": lambda body: self._live.preview(str(body.get("name", "the file"))[:200], _file(body)),
            "upload": lambda body: self._live.upload(body.get("ticket")),
            "replan": lambda body: self._live.replan(),
            "acknowledge": lambda body: {"acknowledged": self._live.alarms.acknowledge(_whole(body, "id"))},
        }

    @property
    def _live(self) -> Operations:
        if self._operations is None:
            raise InputError("this is a replay, which cannot be commanded")
        return self._operations

    def _about(self, _: Json) -> Json:
        commands = [
            {
                "name": name,
                "meaning": command.meaning,
                "hazardous": command.hazardous,
                "fields": [*map(_field, command.fields)],
            }
            for name, command in COMMANDS.items()
            if name in OPERATOR_COMMANDS
        ]
        sources = {
            name: "truth" if name in TRUTH else "derived" if name in DERIVED else "board"
            for name in self.archive.points
        }
        return {
            "scenario": self.archive.about["scenario"],
            "link": self.archive.about["link"],
            "epoch": self._epoch,
            "live": self._operations is not None,
            "commands": commands,
            "faults": [
                {"name": name, "meaning": fault.meaning, "size": _field(fault.size)}
                for name, fault in INJECTIONS.items()
            ],
            "points": sources,
        }

    def _state(self, query: Json) -> Json:
        moment = self.archive.moment(_whole(query, "sample"))
        scene = self._scenery.scene(moment["telemetry"]) if "scene" in query else None
        return moment | {"scene": scene, "live": self._operations and self._operations.status()}


def _field(field: Field) -> Json:
    default = None if field.default is None else field.shown(field.default)
    return {"name": field.name, "allowed": field.allowed, "choices": list(field.choices), "default": default}


def _whole(values: Json, key: str) -> int | None:
    try:
        return None if values.get(key) is None else max(min(math.floor(float(values[key])), 2**53), 0)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{key} is {values[key]!r:.40}; give a number") from None


def _arguments(body: Json) -> Json:
    arguments = body.get("arguments", {})
    if not isinstance(arguments, dict) or any(isinstance(value, list | dict) for value in arguments.values()):
        raise InputError("arguments must be an object of numbers and words")
    return {key.strip().lower(): value for key, value in arguments.items()}


def _file(body: Json) -> bytes:
    try:
        return base64.b64decode(str(body.get("base64")), validate=True)
    except (binascii.Error, ValueError):
        raise InputError("base64 must be the file's contents, in that encoding") from None
