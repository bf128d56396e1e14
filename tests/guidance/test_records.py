import copy
import pickle
from typing import Annotated

import numpy as np
import pytest

from guidance.records import Floats, allocate, is_block_of, layout


class Inner:
    count: int
    axis: Annotated[Floats, 3]


class Outer:
    mass_kg: float
    inner: Inner


def test_a_field_is_written_in_place_at_any_depth():
    block = allocate(Outer)
    record = block[0]
    record.mass_kg, record.inner.count = 2, 7
    record.inner.axis[1] = 0.5
    assert block.tobytes() == np.float64(2).tobytes() + np.int64(7).tobytes() + np.array([0, 0.5, 0]).tobytes()


def test_a_record_that_is_assigned_is_copied():
    source, block = allocate(Inner), allocate(Outer)
    source[0].axis = 1.0, 2.0, 3.0
    block[0].inner = source[0]
    source[0].axis[0] = 9.0
    assert block[0].inner.axis.tolist() == [1.0, 2.0, 3.0]


def test_a_wrong_name_is_told_apart_from_a_wrong_value():
    record = allocate(Inner)[0]
    assert not hasattr(record, "axes")
    with pytest.raises(AttributeError, match="axes"):
        record.axes = 1.0
    with pytest.raises(ValueError, match="shape"):
        record.axis = 1.0, 2.0


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda block: pickle.loads(pickle.dumps(block))])
def test_a_copy_is_the_same_kind_of_block(copied):
    block = allocate(Outer)
    block[0].inner.count = 3
    assert is_block_of(Outer, copied(block))
    assert copied(block)[0].inner.count == 3


def test_a_block_of_numpys_own_records_is_accepted():
    assert is_block_of(Inner, np.zeros(1, (np.record, layout(Inner).descr)))
