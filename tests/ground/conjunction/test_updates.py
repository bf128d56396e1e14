"""Which of several messages count."""

from datetime import timedelta

import pytest

from ground.conjunction.cdm import conjunctions_in
from ground.conjunction.updates import latest_of
from tests.ground.conjunction.messages import LOW, TCA, crossing, kvn, message


def kept(*changes):
    """The places of those that count."""
    texts = (kvn(message(**{"MESSAGE_ID": k} | each)) for k, each in enumerate(changes))
    given = conjunctions_in("".join(texts), "test")
    return sorted(map(given.index, latest_of(given)))


@pytest.mark.parametrize("later", ["2024-03-02T14:00:00", "2024-03-02 14:00:00", "2024-062T14:00:00"])
def test_the_latest_counts_however_its_date_is_written_and_wherever_it_stands(later):
    old, new = {"CREATION_DATE": "2024-062T08:00:00"}, {"CREATION_DATE": later, "tca": TCA + timedelta(seconds=2)}
    assert kept(old, new) == [1]
    assert kept(new, old) == [0]


def test_with_no_date_the_last_counts():
    assert kept({}, {"CREATION_DATE": ""}) == [1]


def test_two_that_were_created_together_both_count_unless_they_are_one_message():
    assert kept({}, {}) == [0, 1]
    assert kept({"MESSAGE_ID": "A"}, {"MESSAGE_ID": "A"}) == [1]


@pytest.mark.parametrize("other", [{"tca": TCA + timedelta(minutes=48)}, {"second": crossing(LOW, 40)}])
def test_the_next_node_or_another_object_of_that_name_is_another_conjunction(other):
    assert kept({}, other | {"CREATION_DATE": "2024-03-02"}) == [0, 1]
