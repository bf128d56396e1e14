"""`ionhelm cmd`"""

import argparse
import operator
import re
import sys
from collections.abc import Callable
from typing import Any

from ground.cli import avoiding, forecasts, listings, monitoring, predictions, status
from ground.cli.options import keyed
from ground.cli.terminal import print_json, print_table, print_text
from ground.console.client import ConsoleClient
from ground.errors import InputError
from hil.ticker import waiting

_TESTS = {">=": operator.ge, "<=": operator.le, "!=": operator.ne, "=": operator.eq, ">": operator.gt, "<": operator.lt}
_WITH_NO_PREVIEW = ("cancel", "sim", "acknowledge", "limit", "limits", "conjunction", "conjunctions")
_NEVER_QUEUED = (*_WITH_NO_PREVIEW, "upload", "replan")


def main(options: argparse.Namespace) -> int:
    name = options.name.lower()
    is_search = name == "avoid" and not any(word.lower().startswith(("start_s=", "end_s=")) for word in options.words)
    if options.dry_run and name in _WITH_NO_PREVIEW:
        raise InputError(f"{name} has no preview, so nothing was done; leave out --dry-run to do it")
    if options.at is not None and (is_search or name in _NEVER_QUEUED):
        raise InputError(f"{name} cannot be queued, so nothing was done; leave out --at to do it now")
    client = ConsoleClient(options.console)
    if is_search:
        return avoiding.avoid(client, options)
    if name in _READINGS:
        return _READINGS[name](client, options)
    with waiting("planning" if name == "replan" else "waiting for the console"):
        answer = _act(client, name, options)
    if options.json:
        print_json(answer)
    elif "state" in answer or "changes" in answer:
        listings.print_answer(client, name, answer)
    else:
        print_table((key, str(value)) for key, value in answer.items())
    return status.of_answer(answer)


def _act(client: ConsoleClient, name: str, options: argparse.Namespace) -> dict[str, Any]:
    words = options.words
    if name == "sim":
        action, *rest = words or [""]
        fault = rest.pop(0) if action == "inject" and rest else None
        return dict(client.simulate(action, rest[0] if rest else None, fault=fault)["simulation"])
    if name == "acknowledge":
        return {"acknowledged": client.acknowledge()}
    if name == "replan":
        return client.replan(dry_run=options.dry_run)
    if name == "cancel":
        if len(words) != 1 or not words[0].isdecimal():
            raise InputError("give the id of one command to cancel; `ionhelm cmd queue` lists them")
        return client.cancel(int(words[0]), force=options.force)
    if name == "upload":
        if len(words) != 1:
            raise InputError("name one file to upload: a scenario or a plan")
        return client.upload(words[0], dry_run=options.dry_run, force=options.force)
    arguments = {"at_s": options.at} | keyed(words) | {"force": options.force, "dry_run": options.dry_run}
    return client.send(name, **arguments)


def _known(sample: dict[str, Any], names: list[str]) -> None:
    if unknown := [name for name in names if name not in sample]:
        raise InputError(f"there is no telemetry point {unknown[0]}; `ionhelm cmd read` lists them")


def _read(client: ConsoleClient, options: argparse.Namespace) -> int:
    client.wait_until(bool, options.timeout)
    state = client.state()
    sample, live = state["telemetry"], state["live"]
    sample |= {"age_s": live and live["sample_age_s"], "utc": state["epoch"] and client.time(sample["t_s"])["utc"]}
    _known(sample, options.words)
    chosen = {name: sample[name] for name in options.words or sample}
    if options.json:
        print_json(chosen)
    elif len(chosen) == 1:
        print_text(str(*chosen.values()))
    else:
        print_table((name, str(value)) for name, value in chosen.items())
    return listings.warn_if_old(client, state)


def _wait(client: ConsoleClient, options: argparse.Namespace) -> int:
    if not options.words:
        raise InputError("say what to wait for, as in: ionhelm cmd wait mode=arrived")
    tests = [_test(client, word) for word in options.words]
    try:
        with waiting(f"waiting for {' '.join(options.words)}"):
            sample = client.wait_until(lambda sample: all(test(sample) for test in tests), options.timeout)
    except TimeoutError as error:
        print(f"ionhelm: {error}", file=sys.stderr)
        return status.NOT_ARRIVED
    if options.json:
        print_json(sample)
    listings.warn_if_old(client, client.state())
    return status.DONE


def _test(client: ConsoleClient, word: str) -> Callable[[dict[str, Any]], bool]:
    parts = re.fullmatch(rf"\s*(\w+)\s*({'|'.join(_TESTS)})\s*(\S.*?)\s*", word)
    if parts is None:
        raise InputError(f"cannot wait for {word!r}; write it as mode=arrived or 'a_km>40000'")
    name, sign, wanted = parts.groups()
    if name in ("t_s", *(point["name"] for point in client.values() if point["kind"] == "time")):
        wanted = str(client.time(wanted)["t_s"])

    def test(sample: dict[str, Any]) -> bool:
        _known(sample, [name])
        try:
            return sample[name] is not None and bool(
                _TESTS[sign](sample[name], wanted.lower() if isinstance(sample[name], str) else float(wanted))
            )
        except ValueError:
            raise InputError(f"{name} is a number, and {wanted} is not") from None

    return test


_READINGS = {
    "read": _read,
    "wait": _wait,
    "queue": listings.queue,
    "history": listings.history,
    "timeline": listings.timeline,
    "forecast": forecasts.forecast,
    "predict": predictions.predict,
    "conjunction": avoiding.conjunction,
    "conjunctions": avoiding.conjunction,
    "values": monitoring.values,
    "limit": monitoring.limit,
    "limits": monitoring.limit,
    "alarms": monitoring.alarms,
    "log": monitoring.log,
}
