import functools

import pytest

from ground import load_scenario, simulate
from ground.library.targets import CROSS
from tests.library.building import built, cross_built
from tests.support import ionhelm


@pytest.fixture(scope="session")
def build_for(tmp_path_factory):
    """Each target is built once. The tests that share these are in the xdist group `library`."""

    @functools.cache
    def build(target):
        folder = tmp_path_factory.mktemp(target)
        return cross_built(target, folder, build("source").folder) if target in CROSS else built(target, folder)

    return build


@pytest.fixture(scope="session")
def host(build_for):
    return build_for("host").folder


@pytest.fixture(scope="session")
def source(build_for):
    return build_for("source").folder


@pytest.fixture(scope="session")
def example_flight(tmp_path_factory):
    """The table's image for `examples/fly.c`, and how its output must begin."""
    folder = tmp_path_factory.mktemp("image")
    assert ionhelm("image", "kitamura-sunlit", "--out", folder).returncode == 0
    return folder / "table.bin", f"Arrived after {simulate(load_scenario('kitamura-sunlit')).days:.2f} days"
