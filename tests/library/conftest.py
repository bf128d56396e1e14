import pytest

from tests.library.building import built


@pytest.fixture(scope="session")
def host(tmp_path_factory):
    return built("host", tmp_path_factory.mktemp("host"))
