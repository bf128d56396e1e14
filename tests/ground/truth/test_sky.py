import pytest

from ground.scenario.truth_settings import truth_settings
from ground.truth.model import TruthModel
from ground.truth.sky import MOON, body_at, earth_axes
from tests.support import scenario

DAY = 86400.0


def test_a_truth_that_only_goes_forward_holds_as_much_sky_for_decades_as_for_a_month():
    month, decades = (TruthModel(truth_settings(scenario()), days * DAY, ahead_s=6 * DAY) for days in (30, 10_000))
    assert decades.world.sky.nbytes == month.world.sky.nbytes


@pytest.mark.parametrize("ahead_days", [0.01, 2.49, 2.5, 10.49])
def test_its_sky_is_the_whole_tables_from_a_day_ago_to_as_far_as_it_was_prepared(ahead_days):
    settings = truth_settings(scenario())
    whole, ring = TruthModel(settings, 60 * DAY), TruthModel(settings, 60 * DAY, ahead_s=ahead_days * DAY)
    whole.prepare(60 * DAY)
    for tenth in range(10, 450):
        now_s = 0.1 * tenth * DAY
        ring.prepare(now_s + ahead_days * DAY)
        for t_s in (now_s - DAY, now_s + ahead_days * DAY):
            assert body_at(ring.world.sky, MOON, t_s) == body_at(whole.world.sky, MOON, t_s)
            assert earth_axes(ring.world.sky, 0.0, t_s) == earth_axes(whole.world.sky, 0.0, t_s)
