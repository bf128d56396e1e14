import numpy as np
import pytest
from fastcrc import crc16
from hypothesis import given
from hypothesis import strategies as st
from spacepackets.ccsds.spacepacket import PacketType, SequenceFlags, SpacePacketHeader

from ground import load_scenario
from ground.scenario.library import bundled
from guidance import TableError
from guidance.images.tables import decode_table, encode_table
from hil.errors import SetupError
from hil.protocol.framing import MAX_FRAME_BYTES, Deframer, frame
from hil.protocol.messages import ACTUATOR, LOAD, SENSOR, decode
from hil.protocol.packets import MAX_BYTES, seal
from hil.transports.address import Address, parse_address

NAV = tuple(map(float, range(8)))
words = st.integers(0, 2**32 - 1)


@pytest.mark.parametrize("step", [0, 16383, 16384, 100_000])
def test_another_library_reads_our_packets(step):
    for packet, kind, apid in (
        (SENSOR.pack(7, step, NAV), PacketType.TC, 0x11),
        (ACTUATOR.pack(7, step, (*NAV[:7], 0, 1, 0, 0.5)), PacketType.TM, 0x21),
    ):
        header = SpacePacketHeader.unpack(packet)
        assert (header.packet_type, header.apid, header.seq_flags) == (kind, apid, SequenceFlags.UNSEGMENTED)
        assert (header.seq_count, header.packet_len) == (step % 16384, len(packet))
        assert int.from_bytes(packet[-2:]) == crc16.ibm_3740(packet[:-2])


@given(words, words, st.tuples(*[st.floats(allow_nan=False)] * 8))
def test_a_packet_gives_back_its_fields_exactly(run, step, nav):
    assert decode(SENSOR.pack(run, step, nav)) == (SENSOR, run, step, nav)


def test_every_flipped_bit_and_every_wrong_length_is_caught():
    packet = SENSOR.pack(1, 2, NAV)
    damaged = [(int.from_bytes(packet) ^ 1 << bit).to_bytes(len(packet)) for bit in range(8 * len(packet))]
    damaged += [packet[:size] for size in range(len(packet))] + [seal(packet[:-10]), seal(packet)]
    damaged += [seal(LOAD.pack(1, 0, tail=b"abc")[:-3]), LOAD.pack(1, 0, tail=bytes(MAX_BYTES))]
    assert {decode(bad)[0] for bad in damaged} == {None}


@given(st.lists(st.tuples(st.binary(max_size=40), st.binary(min_size=1, max_size=600)), max_size=5), st.integers(1, 99))
def test_frames_survive_noise_between_them_and_any_chopping(items, size):
    stream, deframer = b"".join(noise + frame(packet) for noise, packet in items), Deframer()
    found = iter([packet for at in range(0, len(stream), size) for packet in deframer.feed(stream[at : at + size])])
    assert all(packet in found for _, packet in items)  # In order, whatever else the noise decoded to.


def test_an_endless_frame_takes_bounded_memory_and_is_dropped():
    deframer = Deframer()
    for _ in range(100):
        assert deframer.feed(b"\x01" * 1000) == []
    assert len(deframer._partial) <= MAX_FRAME_BYTES + 1
    assert deframer.feed(frame(b"\xff" * MAX_BYTES)) == [b"\xff" * MAX_BYTES]


@pytest.mark.parametrize("name", bundled())
def test_a_table_crosses_the_link_unchanged(name):
    table = load_scenario(name).table
    assert np.array_equal(decode_table(encode_table(table)), table)


IMAGE = encode_table(load_scenario("leeghim-molniya").table)


@given(st.integers(0, len(IMAGE)), st.binary(max_size=12), st.integers(0, 12))
def test_a_damaged_image_is_refused_or_fit_to_fly(at, patch, removed):
    try:
        table = decode_table(IMAGE[:at] + patch + IMAGE[at + removed :])
    except TableError:
        return
    assert np.array_equal(decode_table(encode_table(table)), table)


@pytest.mark.parametrize("image", [b"\0\x09" + IMAGE[2:], IMAGE + b"\xff\xff\0\0"], ids=["version", "setting"])
def test_a_newer_table_asks_for_an_upgrade(image):
    with pytest.raises(TableError, match="upgrade the board"):
        decode_table(image)


def test_addresses():
    assert parse_address("tcp://*:5555", True, keyed=True) == Address("tcp", "*", 5555)
    assert parse_address("tcp://localhost:5555", True) == Address("tcp", "127.0.0.1", 5555)
    assert parse_address("ipc:///tmp/board", True) == Address("ipc", "/tmp/board", 0)
    assert parse_address("serial:///dev/ttyAMA0?baud=921600", False) == Address("serial", "/dev/ttyAMA0", 921600)
    assert parse_address("serial://COM3", False) == Address("serial", "COM3", 115200)


@pytest.mark.parametrize(
    "url",
    [
        "tcp://*:5555",
        "tcp://0.0.0.0:1",
        "tcp://127.0.0.1:70000",
        "udp://a:1",
        "serial://",
        "serial://a?baud=0",
        "ipc://",
    ],
)
def test_a_board_refuses_a_bad_or_public_address(url):
    with pytest.raises(SetupError):
        parse_address(url, listening=True)
