from datetime import UTC, datetime

import pytest
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st

from ground import ScenarioError
from ground.scenario.loading import parse_scenario
from ground.scenario.times import seconds_of
from ground.truth.timescales import Epoch
from tests.support import scenario, scenario_text

EPOCH = Epoch.of(datetime(2027, 3, 18, tzinfo=UTC))


@pytest.mark.parametrize(
    ("given", "seconds"),
    [
        *[(text, 90000) for text in (90000, "9e4", "2027-03-19 01:00", "2027-03-19T01:00:00Z", "2027-078T01:00:00")],
        *[(text, 90000) for text in ("2027-03-19 01:00:00 UTC", "2027-03-19T03:00:00+02:00", datetime(2027, 3, 19, 1))],
        *[(text, 8200) for text in ("+2h", " + 2 H", "+120 min", "+1h60m", "+7200s", "+7200")],
        *[(text, 129600) for text in ("day 1.5", "Day1.5", "1.5d", "1.5 days")],
        ("+1d 2h", 94600),
    ],
)
def test_each_way_of_writing_a_time(given, seconds):
    assert seconds_of(given, EPOCH, 1000) == seconds


@pytest.mark.parametrize(
    "given", ["2h", "12:00", "19/03/2027", "", "+", "nan", "1e11", True, "1,5d", "2027-13-01", -1, "2020-01-01"]
)
def test_what_could_mean_two_times_or_none_is_refused(given):
    with pytest.raises(ValueError, match=r"write|before the epoch"):
        seconds_of(given, EPOCH, 1000)


def test_a_leap_second_is_counted():
    epoch = Epoch.of(datetime(2016, 12, 31, tzinfo=UTC))
    assert seconds_of("2017-01-02", epoch, 0) == pytest.approx((Time("2017-01-02") - Time("2016-12-31")).sec) == 172801
    assert (epoch.shown(86400), epoch.leaps_s()) == ("2016-12-31 23:59:60", [86401])


@given(st.datetimes(datetime(1975, 1, 1), datetime(2080, 1, 1), timezones=st.just(UTC)), st.integers(0, 10**8))
def test_a_time_that_is_shown_reads_back_and_a_table_gives_its_epoch(moment, seconds):
    epoch = Epoch.of(moment.replace(microsecond=0))
    assert Epoch.of_tt(epoch.tt_days).utc == epoch.utc
    if not (shown := epoch.shown(seconds)).endswith("60"):
        assert seconds_of(shown, epoch, 0) == pytest.approx(seconds, abs=1e-4)


def test_a_scenarios_commands_take_them_all():
    text = scenario_text(epoch="2027-03-18") + (
        '[[command]]\nat_s = 2027-03-19T00:00:00Z\nsend = "hold"\nrun_at_s = "+2h"\n'
        '[[command]]\nat_s = "+1h"\nsend = "set_window"\nstart_s = "+1h"\nend_s = "day 2"\n'
    )
    window, hold = parse_scenario(text, "test", name="test", changes={"name": "x"}).commands
    assert (hold.at_s, hold.run_at_s, window.at_s) == (86400, 93600, 3600)
    assert window.arguments == {"start_s": 7200, "end_s": 172800}


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ({"at_s": "noon", "send": "hold"}, r"command\[1\].at_s: is 'noon'; write UTC"),
        ({"at_s": "day 3", "send": "set_window", "start_s": 5, "end_s": "day 2"}, "end_s: is past"),
    ],
)
def test_a_bad_time_in_a_scenario_names_its_key(command, words):
    with pytest.raises(ScenarioError, match=words):
        scenario(command=[command])
