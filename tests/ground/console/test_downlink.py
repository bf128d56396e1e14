"""The console's reading of a board: a forecast must not begin between a new image and the sample that follows it."""

import contextlib

import pytest

from ground.console.desk import Desk as ConsoleDesk
from ground.console.points import POINTS
from ground.console.record import ConsoleRecord
from hil.harness.channel import Channel
from hil.harness.commander import Commander
from hil.harness.inbox import Inbox
from tests.support import SHORT, Desk, scenario


class Read:
    def __init__(self, record):
        self.board = Desk(scenario(**SHORT))
        self.board.fly(3)
        self.console = ConsoleDesk(record, None, None)
        self._commander = Commander(Channel(self.board.wire, timeout_s=20), Inbox(self.console.downlink.hear))
        self.listen()

    def listen(self):
        return self.console.downlink.listen(self._commander, self._commander.situation())

    def miss_the_sample(self, monkeypatch):
        """A new table is read, and then the log is not."""
        self.board.send("select_law", law="qlaw")
        with monkeypatch.context() as patch:
            patch.setattr("ground.console.downlink._LONGEST_S", 0.0)
            self.listen()


@pytest.fixture
def read(tmp_path):
    with contextlib.closing(ConsoleRecord(tmp_path / "record.sqlite", {}, POINTS)) as record:
        yield Read(record)


def test_a_sample_is_awaited_from_a_new_image_until_the_board_has_said_where_it_is(read, monkeypatch):
    assert not read.console.is_sample_coming()
    read.miss_the_sample(monkeypatch)
    assert read.console.is_sample_coming()
    assert read.listen()
    assert not read.console.is_sample_coming()


def test_none_is_awaited_from_a_board_that_cannot_be_heard(read, monkeypatch):
    read.miss_the_sample(monkeypatch)
    read.console.ended = "the link is lost"
    assert not read.console.is_sample_coming()
