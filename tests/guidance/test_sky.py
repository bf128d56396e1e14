import erfa
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from guidance.sky.equator import equator_of_date
from guidance.sky.moon import moon_position_km

DAYS = st.floats(-28 * 365.25, 99 * 365.25)
ARCSECOND = np.radians(1 / 3600)


@given(DAYS)
def test_the_equator_and_equinox_of_date_are_within_an_arcsecond_of_erfa(days):
    axes, origin = equator_of_date(days)
    assert np.linalg.norm(axes - erfa.pnm06a(2451545.0, days), axis=1).max() < ARCSECOND
    assert origin == pytest.approx(-erfa.eo06a(2451545.0, days), abs=ARCSECOND)


@given(DAYS)
def test_the_moon_is_within_its_stated_error_of_erfa(days):
    ours, theirs = np.array(moon_position_km(days)), erfa.DAU / 1e3 * erfa.moon98(2451545.0, days)["p"]
    assert np.degrees(erfa.sepp(ours, theirs)) < 0.2
    assert np.linalg.norm(ours) == pytest.approx(np.linalg.norm(theirs), rel=0.002)
