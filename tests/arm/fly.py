"""`make arm`: the board on an emulated Cortex-A72, against the native truth, over both links."""

import json
import os
import subprocess
import sys
from pathlib import Path

from ground import load_scenario, simulate

ROOT = Path(__file__).parents[2]
ALLOWED_DAYS = 0.1


def fly_emulated(folder, scenario, board_url, harness_url=None):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(folder / "cache")}
    command = [folder / "python", "-m", "hil.launcher", "board", board_url, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as board:
        try:
            url = json.loads(board.stdout.readline())["url"]
            return simulate(scenario, harness_url or url)
        finally:
            board.kill()


def main(folder):
    sys.path.insert(0, str(ROOT))
    from tests.support import null_modem

    scenario = load_scenario("kitamura")
    native, failed = simulate(scenario), 0
    print(f"native: {native.outcome} in {native.days:.4f} days", flush=True)
    with null_modem() as devices:
        for name, urls in (("ZeroMQ", ["tcp://127.0.0.1:0"]), ("serial", devices)):
            result = fly_emulated(folder, scenario, *urls)
            failed += result.outcome != "arrived" or abs(result.days - native.days) > ALLOWED_DAYS
            digest = "the same" if result.command_digest == native.command_digest else "another"
            rate = result.steps / result.loop_seconds
            ending = f"{result.outcome} in {result.days:.4f} days"
            print(f"emulated, {name}: {ending}, {digest} digest, {rate:.0f} steps/s", flush=True)
    print(f"{2 - failed} passed, {failed} failed")
    return failed


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
