"""How `ionhelm cmd` prints an answer, the queue and the timeline."""

import argparse
import json
from typing import Any

from ground.cli import status
from ground.cli.terminal import print_json, print_table, print_text, warn
from ground.console.client import ConsoleClient

_COSTS = {"delta_v_m_s": "delta-v (m/s)", "propellant_kg": "propellant (kg)", "margin_kg": "margin (kg)"}


def print_answer(client: ConsoleClient, name: str, answer: dict[str, Any]) -> None:
    for words in answer.get("warnings", []):
        warn(words[0].lower() + words[1:])
    if "changes" in answer:
        print_table([("Setting", "Now", "After"), *answer["changes"], *_cost_rows(client, answer.get("cost"))])
    if answer.get("status") == "queued":
        print_text(f"{name}: queued for {answer['run_at']} UTC, with id {answer['id']}")
    elif "state" in answer:
        print_text(f"{name}: {answer['state'].replace('_', ' ')}" + f": {answer['reason']}" * bool(answer["reason"]))


def _cost_rows(client: ConsoleClient, cost: dict[str, Any] | None) -> list[tuple[str, ...]]:
    def shown(key: str, value: float | None) -> str:
        return "unknown" if value is None else client.time(value)["utc"] if key == "arrival_s" else f"{value:,.1f}"

    keys = cost["after"] if cost else ()
    return [
        (_COSTS.get(key, "arrival (UTC)"), *(shown(key, side[key]) for side in (cost or {}).values())) for key in keys
    ]


def _written(name: str, arguments: dict[str, Any]) -> str:
    return " ".join([name, *(f"{key}={value}" for key, value in arguments.items() if key != "changes")])


def queue(client: ConsoleClient, options: argparse.Namespace) -> int:
    rows = client.queue()
    if options.json:
        print_json({"queue": rows})
        return status.DONE
    table = [("Id", "Status", "Runs at (UTC)", "Command")]
    for row in rows:
        arguments, is_timed = json.loads(row["arguments"]), row["run_at_s"] is not None
        when = client.time(row["run_at_s"])["utc"] if is_timed else "the next pass"
        table.append(
            (
                str(row["id"]),
                row["status"],
                when,
                _written(*arguments["packet"] if is_timed else (row["name"], arguments)),
            )
        )
    print_table(table)
    return status.DONE


def timeline(client: ConsoleClient, options: argparse.Namespace) -> int:
    client.wait_until(lambda sample: sample["a_km"], options.timeout)
    until_s = client.time(" ".join(options.words) or "+1d")["t_s"]
    coming = client.timeline(max(until_s - client.time("+0s")["t_s"], 1.0))
    if options.json:
        print_json(coming)
        return status.DONE
    kinds = {"eclipses": "eclipse", "burns": "burn", "windows": "no-thrust window"}
    items = [(*span, words) for key, words in kinds.items() for span in coming[key]]
    items += [(one["start_s"], one["end_s"], f"pass over {one['station']}") for one in coming["passes"]]
    items += [(one["run_at_s"], None, "queued " + _written(one["name"], one["arguments"])) for one in coming["queue"]]
    rows = [
        (client.time(start_s)["utc"], "" if end_s is None else client.time(end_s)["utc"], words)
        for start_s, end_s, words in sorted(items, key=lambda item: item[0])
    ]
    print_table([("From (UTC)", "To (UTC)", ""), *rows])
    return status.DONE
