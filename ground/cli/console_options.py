"""The options of the console's commands."""

import argparse
import math
from pathlib import Path
from typing import Any

from ground.cli.options import add_aim, add_flight, add_prediction, add_radius, new_command, number, whole

_EXAMPLES = """examples:
  ionhelm cmd hold                        any command of the dictionary
  ionhelm cmd set_target a_km=42164 e=0 i_deg=0
  ionhelm cmd hold --at +2h               queued on the board
  ionhelm cmd queue | cancel ID
  ionhelm cmd history                     when each was created, sent and executed
  ionhelm cmd forecast                    the arrival, the cost and the margin
  ionhelm cmd timeline [SPAN]             what is coming, as in +2d
  ionhelm cmd predict --out FILE.oem      the planned path with its covariance
  ionhelm cmd read [POINT...]             the latest telemetry
  ionhelm cmd values [WORD...]            with meanings, units, age and limits
  ionhelm cmd limit POINT [low=X warning_low=X warning_high=X high=X | expected=A,B | off]
  ionhelm cmd limits | alarms
  ionhelm cmd log [WORD...] [severity=medium] [from=TIME] [to=TIME] [most=N]
  ionhelm cmd wait mode=arrived 'e<0.1'
  ionhelm cmd upload FILE [--dry-run]     a scenario's table, or a plan
  ionhelm cmd replan [--dry-run]
  ionhelm cmd conjunction [FILE.cdm... | clear]
  ionhelm cmd avoid [FILE.cdm...] [--dry-run]
  ionhelm cmd acknowledge                 every alarm
  ionhelm cmd sim pause | run | step [N] | speed X | inject FAULT [SIZE] | clear"""


def _speed(text: str) -> float:
    return math.inf if text.lower() == "max" else number(1e-3, 1e12)(text)


def _add_address(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--port", type=whole(0, 65535), default=0, metavar="N", help="the page's port (a free one)")
    sub.add_argument("--host", default="127.0.0.1", help="the page's address; beyond loopback, reading needs the token")


def add_console_commands(commands: Any) -> None:
    console = new_command(commands, "console", "watch and command a mission from a browser")
    add_flight(console, "zmq", optional=True)
    console.add_argument("--attach", metavar="URL", help="watch and command a board that something else drives")
    console.add_argument("--resume", type=Path, metavar="DIR", help="carry on the mission of this console's folder")
    console.add_argument(
        "--passes-only", action="store_true", help="commands and telemetry flow only in a pass over a [[station]]"
    )
    console.add_argument("--speed", type=_speed, metavar="X", help="times as fast as real time, or max (3600)")
    console.add_argument("--standby", action="store_true", help="wait, paused, for an operator to send start")
    console.add_argument(
        "--yamcs", type=Path, metavar="DIR", help="open a bridge, and write Yamcs's configuration here"
    )
    console.add_argument("--yamcs-port", type=whole(1, 65535), default=8090, metavar="N", help="Yamcs's port (8090)")
    _add_address(console)

    cmd = new_command(commands, "cmd", "command a running console, or read its telemetry")
    cmd.epilog, cmd.formatter_class = _EXAMPLES, argparse.RawDescriptionHelpFormatter
    cmd.add_argument("name", metavar="NAME", help="a command, or one of the other words below")
    cmd.add_argument("words", metavar="ARGUMENT", nargs="*")
    cmd.add_argument("--console", metavar="URL", help="default: IONHELM_CONSOLE, or the one that is running")
    cmd.add_argument("--at", metavar="TIME", help="queue it on the board for a UTC, +2h, 'day 12.5' or seconds")
    cmd.add_argument("--force", action="store_true", help="send it even if it is late, or the propellant is short")
    cmd.add_argument("--timeout", type=number(0, 1e7), default=600.0, metavar="S", help="how long to wait (600)")
    cmd.add_argument("--dry-run", action="store_true", help="preview a command, upload, replan or avoid")
    add_radius(cmd)
    add_aim(cmd)
    for_predict = cmd.add_argument_group("for predict")
    add_prediction(for_predict)
    for_predict.add_argument("--out", type=Path, metavar="FILE", help="where to write it")
    for_predict.add_argument("--overwrite", action="store_true", help="replace that file")

    replay = new_command(commands, "replay", "show a console's record in the same page, or export it")
    replay.add_argument("record", type=Path, metavar="RECORD", help="the console's folder, or its record.sqlite")
    replay.add_argument("--csv", type=Path, metavar="DIR", help="write its tables here, and serve nothing")
    _add_address(replay)

    new_command(commands, "xtce", "print the command and telemetry dictionary as XTCE")
