import compileall
import tempfile

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=100, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis also draws constants from the modules that are loaded, so a test's examples would depend on which tests ran
# before it. It has no setting to stop that.
providers._get_local_constants = lambda: providers._local_constants


def pytest_sessionstart(session):
    """Where PYTHONDONTWRITEBYTECODE is set, each of hundreds of processes would spend a second on the same bytecode."""
    if not hasattr(session.config, "workerinput"):
        for package in ("guidance", "hil", "ground"):
            compileall.compile_dir(session.config.rootpath / package, quiet=2)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """With `--dist loadgroup`, a file stays on one worker, so what its tests share is flown or built once."""
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(item.nodeid.partition("::")[0]))


@pytest.fixture
def ipc():
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:  # A socket's path must be short.
        yield f"ipc://{folder}/board"
