import pytest


@pytest.fixture(autouse=True)
def own_registry(tmp_path, monkeypatch):
    """So that `ionhelm cmd` can find no console but this test's."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.delenv("IONHELM_CONSOLE", raising=False)
