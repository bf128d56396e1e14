"""How `ionhelm cmd` prints an answer, the queue, the history and the timeline."""

import argparse
from datetime import timedelta
from typing import Any

from ground.cli import status
from ground.cli.terminal import print_json, print_table, print_text, warn
from ground.console.client import ConsoleClient
from ground.console.record import operator_command
from ground.digits import chance, figure
from ground.truth.constants import YEAR_S
from hil.ticker import waiting

FIGURES = {
    "delta_v_m_s": "delta-v (m/s)",
    "propellant_kg": "propellant (kg)",
    "margin_kg": "margin (kg)",
    "arrival_s": "arrival (UTC)",
    "keeping_m_s_a_year": "station-keeping (m/s a year)",
    "keeping_kg_a_year": "station-keeping (kg a year)",
    "ends_s": "life left (years)",
}
"""A forecast's."""
_NO_ARRIVAL = {"there": "arrived", "unknown": "unknown"}


def print_answer(client: ConsoleClient, name: str, answer: dict[str, Any]) -> None:
    for words in answer.get("warnings", []):
        warn(words[0].lower() + words[1:])
    if "changes" in answer:
        print_table([("Setting", "Now", "After"), *answer["changes"], *_cost_rows(client, answer)])
        for words in (answer.get("forecasts") or {}).get("after", {}).get("assumptions", []):
            print_text(f"The forecast assumes that {words}.")
    if answer.get("status") == "queued":
        print_text(f"{name}: queued for {answer['run_at']} UTC, with id {answer['id']}")
    elif "state" in answer:
        print_text(f"{name}: {answer['state'].replace('_', ' ')}" + f": {answer['reason']}" * bool(answer["reason"]))


def utc(client: ConsoleClient, t_s: float | None) -> str:
    return "" if t_s is None else str(client.time(t_s)["utc"])


def duration(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))


def warn_if_old(client: ConsoleClient, state: dict[str, Any]) -> int:
    """Says how old the telemetry is, unless it is the board's present. Returns the exit status of a reading."""
    live, sample = state["live"], state["telemetry"]
    if not (sample and state["epoch"]) or (live and live["link"] in ("up", "starting")):
        return status.DONE
    of = f"of {utc(client, sample['t_s'])} UTC"
    if not live:
        warn(f"this is a replay, and its last telemetry is {of}")
    elif live["link"] == "no_contact":
        warn(f"the spacecraft is out of contact, and this is {duration(live['sample_age_s'])} old, {of}")
    elif live["link"] == "ended":
        warn(f"the run is over ({live['ended']}), and this is {live['age_s']:.0f} s old, {of}")
    else:
        warn(f"the board is not answering, and this is {live['age_s']:.0f} s old, {of}")
        return status.LINK_FAILURE
    return status.DONE


def figure_in(client: ConsoleClient, forecast: dict[str, Any], key: str) -> str:
    """With its range, where it has one."""

    def shown(value: float) -> str:
        if key == "arrival_s":
            return utc(client, value)
        return figure((value - forecast["t_s"]) / YEAR_S if key == "ends_s" else value)

    if forecast[key] is None:
        return _NO_ARRIVAL.get(forecast["outcome"], "not reached") if key == "arrival_s" else "unknown"
    ends = forecast["ranges"].get(key)
    return shown(forecast[key]) + (f" ({shown(ends[0])} to {shown(ends[1])})" if ends else "")


def _cost_rows(client: ConsoleClient, answer: dict[str, Any]) -> list[tuple[str, ...]]:
    keys = answer["cost"]["after"] if answer.get("cost") else ()
    return [(FIGURES[key], *(figure_in(client, side, key) for side in answer["forecasts"].values())) for key in keys]


def _written(name: str, arguments: dict[str, Any]) -> str:
    return " ".join([name, *(f"{key}={value}" for key, value in arguments.items() if key != "changes")])


def queue(client: ConsoleClient, options: argparse.Namespace) -> int:
    rows = client.queue()
    if options.json:
        print_json({"queue": rows})
        return status.DONE
    table = [("Id", "Status", "Runs at (UTC)", "Command")]
    for row in rows:
        when = utc(client, row["run_at_s"]) or "the next pass"
        dropped = f": {row['reason']}" if row["status"] == "queued" and row["reason"] else ""
        table.append((str(row["id"]), row["status"], when, _written(*operator_command(row)) + dropped))
    print_table(table)
    warn_if_old(client, client.state())
    return status.DONE


def history(client: ConsoleClient, options: argparse.Namespace) -> int:
    rows = sorted(client.state()["commands"], key=lambda row: row["id"])
    if options.json:
        print_json({"history": rows})
        return status.DONE
    table: list[tuple[str, ...]] = [("Id", "Created (UTC)", "Sent", "Executed", "Status", "Command")]
    for row in rows:
        times = (utc(client, row[key]) for key in ("created_s", "sent_s", "executed_s"))
        command = _written(*operator_command(row)) + (f" at {due}" if (due := utc(client, row["run_at_s"])) else "")
        table.append((str(row["id"]), *times, row["status"], command + f": {row['reason']}" * bool(row["reason"])))
    print_table(table)
    return status.DONE


def timeline(client: ConsoleClient, options: argparse.Namespace) -> int:
    client.wait_until(lambda sample: sample["a_km"], options.timeout)
    until_s = client.time(" ".join(options.words) or "+1d")["t_s"]
    with waiting("forecasting"):
        coming = client.timeline(max(until_s - client.time("+0s")["t_s"], 1.0))
    if options.json:
        print_json(coming)
        return status.DONE
    kinds = {"eclipses": "eclipse", "burns": "burn", "windows": "no-thrust window"}
    items = [(*span, words) for key, words in kinds.items() for span in coming[key]]
    items += [(one["start_s"], one["end_s"], f"pass over {one['station']}") for one in coming["passes"]]
    items += [(one["start_s"], one["end_s"], f"collision avoidance: {one['kind']}") for one in coming["manoeuvres"]]
    for one in coming["conjunctions"]:
        words = f"conjunction with {one['secondary']}, probability {chance(one['probability'])}"
        items.append((one["tca_s"], None, words))
    for one in coming["queue"]:
        items.append((one["run_at_s"], None, f"{one['status']} {_written(one['name'], one['arguments'])}"))
    rows = [
        (client.time(start_s)["utc"], "" if end_s is None else client.time(end_s)["utc"], words)
        for start_s, end_s, words in sorted(items, key=lambda item: item[0])
    ]
    print_table([("From (UTC)", "To (UTC)", ""), *rows])
    return status.DONE
