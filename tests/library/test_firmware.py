"""The example firmware on the emulated Cortex-M7, held to the desktop's flights and to the board's own answers."""

import contextlib
import math
import re
import socket
import subprocess
import sys
from typing import NamedTuple

import pytest
from spacepackets.ecss import PusTc

from examples.firmware.fly import QEMU, SCENARIO, emulated
from ground import load_scenario, simulate
from ground.planning.job import Job
from ground.planning.methods import make_plan
from ground.scenario.planned import with_plan
from guidance.images.tables import changed_table, encode_table
from guidance.navigate.fix import FixFrame
from hil import RemoteGuidance
from hil.dictionary.commands import COMMANDS
from hil.dictionary.telemetry import STATUS_PACKETS
from hil.errors import LinkError
from hil.harness.channel import Channel
from hil.harness.commander import Commander, filling
from hil.harness.inbox import Inbox, telemetry_in
from hil.harness.lockstep import Lockstep
from hil.harness.ping import try_link
from hil.protocol.framing import frame
from hil.protocol.packets import MAX_BYTES
from hil.protocol.pus import APID, pack_command
from hil.transports.address import open_transport
from tests.guidance.test_flight_rules import BODY
from tests.library.building import NOISE, output_of
from tests.library.test_emulated import OTHER_MATHS_LIBRARY
from tests.support import NEAR_SLOT, POWERED, ROOT, SHORT, Desk, flown_navigation, scenario, tool

pytestmark = pytest.mark.slow

CASE = scenario(**SHORT)
OBEYED = {"start", "hold", "resume", "safe", "start_keeping", "stop_keeping", "no_op", "send_housekeeping"}
OBEYED |= {"begin_upload", "upload_piece", "activate_upload"}


class Machine(NamedTuple):
    link: str
    probe: socket.socket
    """QEMU's test protocol, which reads and writes the emulated memory."""
    guidance_at: int


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    tool(QEMU[0])
    tool("arm-none-eabi-gcc")
    folder = tmp_path_factory.mktemp("firmware")
    make = [tool("make"), "-C", ROOT / "examples" / "firmware", f"PYTHON={sys.executable}", f"OUT={folder}"]
    subprocess.run(make, check=True)
    address = re.search(r"(\w+) B guidance\n", output_of("arm-none-eabi-nm", folder / "firmware.elf"))[1]
    probing = "-accel", "tcg", "-qtest", f"unix:{folder}/probe,server=on,wait=off", "-qtest-log", "none"
    with emulated(folder / "firmware.elf", *probing) as link, socket.socket(socket.AF_UNIX) as probe:
        with contextlib.closing(open_transport(link, listening=False)) as line:
            assert try_link(line, 1, 30.0, lambda share: None).round_trips_s
        probe.connect(f"{folder}/probe")
        yield Machine(link, probe, int(address, 16))


class Bench(Desk):
    """The same, with the firmware for the board."""

    def __init__(self, line, case):
        self.line, self.inbox = line, Inbox()
        self.channel = Channel(line)
        self.lockstep, self.commander = Lockstep(self.channel, self.inbox), Commander(self.channel, self.inbox)
        self.send = self.commander.send
        self._states = iter(flown_navigation())
        self.lockstep.load(case.table)


@pytest.fixture
def bench(machine):
    with contextlib.closing(open_transport(machine.link, listening=False)) as line:
        yield Bench(line, CASE)


def near(value):
    return value if isinstance(value, str) else pytest.approx(value, rel=OTHER_MATHS_LIBRARY, abs=OTHER_MATHS_LIBRARY)


@pytest.mark.parametrize("is_planned", [False, True], ids=["transfer", "plan"])
def test_it_arrives_when_the_desktop_does(machine, is_planned):
    case = load_scenario(SCENARIO, changes={"initial.a_km": 36000, "initial.e": 0.2, "initial.i_deg": 3})
    if is_planned:
        unplanned_days = simulate(case).days
        case = with_plan(case, make_plan(case, "revs", Job()))
        assert simulate(case).days != unplanned_days
    there = simulate(case, link=machine.link)
    assert there.outcome == "arrived"
    assert there.days == simulate(case).days
    assert there.summary()["warnings"] == []


@pytest.mark.parametrize("attitude", [None, BODY], ids=["plain", "attitude"])
def test_it_flies_on_late_earth_fixed_positions_as_the_desktop_does(machine, attitude):
    receiver = {"frame": "itrf", "latency_s": 2, "velocity": False}
    case = scenario(**SHORT, navigation=receiver, faults=NOISE, attitude=attitude, limits={"max_days": 0.05})
    here, there = simulate(case), simulate(case, link=machine.link)
    assert there.delta_v_m_s > 1
    assert there.final.a_km == near(here.final.a_km)


def test_a_simulator_of_ones_own_flies_it(machine):
    with RemoteGuidance(machine.link, CASE.table) as guidance:
        guidance.start()
        guidance.nav[:] = flown_navigation()[0]
        guidance.step()
        assert guidance.mode.name == "THRUSTING"
        assert not guidance.has_plan


def test_a_bad_line_costs_no_step(machine):
    faults = {"drop": 0.1, "repeat": 0.1, "corrupt": 0.1, "noise": 0.1}
    case = scenario(**SHORT, limits={"max_days": 0.02}, faults=faults)
    here, there = simulate(case).summary(), simulate(case, link=machine.link).summary()
    assert there["board"]["bad_packets"] > 0
    assert there["board"]["steps"] == here["board"]["steps"]
    assert there["delta_v_m_s"] == near(here["delta_v_m_s"])


@pytest.mark.parametrize("body", [{}, {"attitude": BODY}], ids=["alone", "with an attitude"])
def test_it_takes_a_receivers_fix_as_the_board_does(bench, body):
    case = scenario(**SHORT, **body, faults=NOISE)
    nav = 60.0, *[math.nan] * 6, case.spacecraft.mass_kg
    fix = 58.0, 30000.0, 29000.0, 100.0, 0.01, 0.02, 0.03, 0.02, 0.04, FixFrame.ITRF, 1
    heard = []
    for desk in (Desk(case), bench):
        desk.lockstep.load(case.table)
        desk.lockstep.step(nav, fix=fix)
        desk.housekeeping()
        heard.append(telemetry_in(desk.inbox.status))
    assert heard[0]["fixes"] == 1
    assert heard[1] == {key: near(value) for key, value in heard[0].items()}


@pytest.mark.parametrize("body", [{}, {"attitude": BODY}], ids=["alone", "with an attitude"])
@pytest.mark.parametrize("has_fix", [False, True])
def test_it_throttles_as_the_board_does(bench, body, has_fix):
    case, heard = scenario(**SHORT, **POWERED, **body), []
    nav = 0.0, *case.initial_state, case.spacecraft.mass_kg
    for desk in (Desk(case), bench):
        desk.lockstep.load(case.table)
        desk.lockstep.power_w = 7000.0
        desk.lockstep.step(nav, fix=(*nav[:7], 0.02, 0.04, FixFrame.GCRF, 1) if has_fix else None)
        heard.append(desk.lockstep.throttle)
    assert heard == [(7000.0, near(0.425))] * 2


def test_the_optimisers_packet_is_the_boards_own(bench):
    case, heard = scenario(guidance={"law": "optimal"}), []
    for desk in (Desk(case), bench):
        desk.lockstep.load(case.table)
        desk.lockstep.step((0.0, *case.initial_state, case.spacecraft.mass_kg))
        desk.housekeeping()
        heard += [report.values for report in desk.inbox.status if report.name == "optimiser"]
    assert heard == [{"solver": "guessing", "predicted_arrival_s": 0, "predicted_propellant_kg": 0}] * 2


def test_every_housekeeping_packet_is_the_boards_own(bench):
    case = scenario("constellation", **NEAR_SLOT, attitude=BODY, faults=NOISE)
    nav, heard = (0.0, *case.initial_state, case.spacecraft.mass_kg), []
    for desk in (Desk(case), bench):
        desk.lockstep.load(case.table)
        desk.lockstep.power_w = 100.0
        desk.lockstep.step(nav)
        desk.housekeeping()
        heard.append({report.name: report.values | {"worst_step_us": 0} for report in desk.inbox.status})
    assert set(heard[0]) == set(STATUS_PACKETS) - {"optimiser"}
    assert heard[1] == {name: {key: near(value) for key, value in values.items()} for name, values in heard[0].items()}


def test_the_modes_and_their_events_are_the_boards_own(bench):
    stories = []
    for desk in (Desk(CASE), bench):
        story = []
        for name in ("hold", "resume", "resume", "safe", "hold", "start", "start_keeping", "stop_keeping", "no_op"):
            story += [desk.send(name).report, desk.fly()[7:10]]
        events = [event for event in desk.inbox.events if event["event"] in ("mode_changed", "safe_mode")]
        stories.append((story, events, desk.housekeeping()["commands_done"], desk.housekeeping()["commands_failed"]))
    assert stories[1] == stories[0]


def test_every_other_command_is_rejected_by_name(bench):
    for name in COMMANDS.keys() - OBEYED:
        values = {field.name: next(iter(field.choices), field.range[0]) for field in COMMANDS[name].fields}
        assert bench.send(name, **values)[:2] == ("rejected", f"this firmware does not have {name}")


@pytest.mark.parametrize(
    ("service", "subtype", "data", "failure"),
    [
        (99, 1, b"", "unknown_command"),
        (128, 2, b"x", "wrong_length"),
        (131, 2, b"x", "wrong_length"),
        (131, 1, bytes(7), "out_of_range"),
        (131, 1, b"\x09\x00\x01" + bytes(4), "out_of_range"),
    ],
)
def test_a_senseless_command_is_rejected(bench, service, subtype, data, failure):
    receipt = bench.commander.relay(bytes(PusTc(service, subtype, apid=APID, app_data=data, source_id=9).pack()))
    assert receipt.report == "rejected"
    assert receipt.reason.endswith(failure)


@pytest.mark.parametrize(("flags", "start"), [(0x09, []), (0x0F, ["started"])])
def test_the_reports_come_in_order(bench, flags, start):
    heard = []
    commander = Commander(bench.channel, Inbox(lambda report, packet: heard.append(report.name)))
    commander.relay(bytes(PusTc(17, 1, apid=APID, source_id=9, ack_flags=flags).pack()))
    assert list(dict.fromkeys(heard)) == ["accepted", *start, "alive", "version", "completed"]


def test_a_repeat_is_answered_and_does_not_run_unless_it_is_safe(bench):
    hold, safe = pack_command("hold", 9, 1, {}), pack_command("safe", 9, 2, {})
    for packet, mode in ((hold, "coasting"), (safe, "safe")):
        bench.commander.relay(packet)
        bench.send("resume")
        assert bench.commander.relay(packet).report == "completed"
        assert bench.housekeeping()["mode"] == mode


def test_a_repeated_safe_is_counted_once(bench):
    safe, counts = pack_command("safe", 9, 2, {}), []
    for _ in range(2):
        bench.commander.relay(safe)
        counts.append(bench.housekeeping()["commands_done"])
    assert counts == [1, 1]


def test_a_repeated_step_is_computed_once(bench):
    first = bench.fly()
    bench.lockstep.join(bench.lockstep.run, 0, None)
    assert bench.fly() == first
    assert bench.housekeeping()["steps"] == 1


def test_an_uploaded_table_is_flown(bench):
    assert bench.fly().end_s > 0.0
    windows = {"window_start_s": [0.0] * 8, "window_end_s": [1e6] + [0.0] * 7}
    assert bench.commander.upload(changed_table(CASE.table, **windows)).report == "completed"
    assert bench.fly().end_s == 0.0


def test_what_is_refused_leaves_the_run_as_it_was(bench):
    image = encode_table(CASE.table)
    begin, *pieces = filling("table", image)
    assert "no upload is under way" in bench.send("activate_upload").reason
    for name, values in (begin, *pieces[1:]):
        bench.send(name, **values)
    assert "a piece is missing" in bench.send("activate_upload").reason
    assert "ends after the image" in bench.send("upload_piece", offset=len(image), data=b"x").reason
    assert "only a table or a plan" in bench.send("begin_upload", slot="checkpoint", size=1, crc32=0).reason
    assert "fixed_in_flight" in bench.commander.upload(changed_table(CASE.table, step_s=30.0)).reason
    assert "cut_short" in list(bench.commander.uploading("plan", b"\0\1"))[-1].reason
    unsound = CASE.table.copy()
    unsound["max_duty"] = 7.0
    with pytest.raises(LinkError, match="refused the parameter table: out_of_range"):
        Lockstep(bench.channel, Inbox()).load(unsound)
    assert bench.fly() == near(Desk(CASE).fly())


def test_a_step_of_another_run_is_refused(bench):
    bench.lockstep.join(bench.lockstep.run ^ 1, 0, None)
    with pytest.raises(LinkError, match="it was reset, or another run has taken it over"):
        bench.fly()


def test_damaged_frames_are_counted_and_dropped(bench):
    hold = pack_command("hold", 9, 1, {})
    noise = [frame(hold[:-1] + b"?"), frame(hold)[:-3] + b"\0", frame(b"\1"), frame(b"x" * (MAX_BYTES + 1))]
    bench.line.send_raw(b"".join(noise))
    heard = bench.housekeeping()
    assert heard["bad_packets"] == len(noise)
    assert heard["mode"] == "coasting"


def test_an_upset_is_undone_before_the_next_step(machine, bench):
    bench.fly(2)
    bench.housekeeping()
    machine.probe.sendall(f"writeb {machine.guidance_at + 200} 0x5a\n".encode())
    assert machine.probe.recv(100) == b"OK\n"
    assert bench.fly() == near(Desk(CASE).fly(3))
    assert ("memory_fault", "restored from its second copy") in bench.events()
