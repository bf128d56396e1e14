"""stranger.py PAGE URL: a client that knows only the link's page. It flies a climb, and prints what came of it."""

import json
import math
import random
import re
import struct
import sys
from pathlib import Path

import zmq

MU, STEP_S, THRUST_N, MASS_KG = 398600.4415, 30.0, 0.5, 200.0
PAGE = Path(sys.argv[1]).read_text(encoding="utf-8")
NUMBERS = {name: int(number) for number, name in re.findall(r"(?m)^\| (\d+) \| `(\w+)`", PAGE)}
PACKETS = {name: int(number, 16) for name, number in re.findall(r"(?m)^\| ([A-Z][\w ]+) \| (0x\w+) \|", PAGE)}
MODES = dict(re.findall(r"(\d+) (\w+)", re.search(r"\| Mode \|(.*)", PAGE)[1]))


def crc(data):
    value = 0xFFFF
    for byte in data:
        value ^= byte << 8
        for _ in range(8):
            value = (value << 1 ^ 0x1021 * (value >> 15)) & 0xFFFF
    return value


def ask(socket, run, step, kind, data, answer_kind):
    packet = struct.pack(">HHHII", PACKETS[kind], 0xC000 + step % 16384, len(data) + 9, run, step) + data
    for _ in range(60):
        socket.send(packet + struct.pack(">H", crc(packet)))
        while socket.poll(500):
            answer = socket.recv()
            identifier, _, _, *stamp = struct.unpack_from(">HHHII", answer)
            if (identifier, stamp, crc(answer)) == (PACKETS[answer_kind], [run, step], 0):
                return answer[14:-2]
    sys.exit("no answer")


def advanced(state, push, seconds):
    def slope(x):
        pull = -MU / math.hypot(*x[:3]) ** 3
        return [*x[3:], *(pull * r + a for r, a in zip(x[:3], push, strict=True))]

    slopes = [slope(state)]
    for share in (0.5, 0.5, 1.0):
        slopes.append(slope([x + share * seconds * k for x, k in zip(state, slopes[-1], strict=True)]))
    return [x + seconds / 6 * (a + 2 * b + 2 * c + d) for x, a, b, c, d in zip(state, *slopes, strict=True)]


def main():
    socket, run = zmq.Context.instance().socket(zmq.DEALER), random.getrandbits(32)
    socket.linger = 0
    socket.connect(sys.argv[2])
    table = {"step_s": STEP_S, "epoch_tt_days": 9861.5 + 69.184 / 86400, "thrust_n": THRUST_N, "oblate": 0, "shadow": 0}
    table |= {"start_a_km": 7000, "target_a_km": 7200, "target_e": 0, "tolerance_a_km": 1, "dry_mass_kg": 100}
    table |= {"attitude": 1, "max_rate_deg_s": 0.3, "max_acceleration_deg_s2": 0.01}
    image = b"\0\1" + b"".join(struct.pack(">HHd", NUMBERS[name], 1, value) for name, value in table.items())
    assert ask(socket, run, 0, "Load", image, "Verdict") == b"\0"

    state, attitude, delta_v_m_s, fastest = [7000, 0, 0, 0, math.sqrt(MU / 7000), 0], [0.0] * 7, 0.0, 0.0
    for step in range(10000):
        sensed = struct.pack(">15d", step * STEP_S, *state, MASS_KG, *attitude)
        fields = struct.unpack(
            ">7d3B8d", ask(socket, run, step, "Sensor with attitude", sensed, "Actuator with attitude")
        )
        direction, burns, mode, attitude = fields[:3], fields[3:7], MODES[str(fields[8])], fields[11:]
        if mode in ("arrived", "safe"):
            break
        mean_m_s2 = THRUST_N / MASS_KG * (burns[1] - burns[0] + burns[3] - burns[2]) / STEP_S
        state = advanced(state, [1e-3 * mean_m_s2 * part for part in direction], STEP_S)
        delta_v_m_s, fastest = delta_v_m_s + mean_m_s2 * STEP_S, max(fastest, math.hypot(*attitude[4:]))
    a_km = 1 / (2 / math.hypot(*state[:3]) - math.hypot(*state[3:]) ** 2 / MU)
    ours = [name for name in sys.modules if name.partition(".")[0] in ("guidance", "hil", "ground")]
    print(json.dumps([mode, a_km, delta_v_m_s, math.degrees(fastest), ours]))


main()
