import pytest
from serial.tools import list_ports

from tests.support.cable import flash_after
from tribo_host._link import client, follow


@pytest.fixture(autouse=True)
def _quick_and_alone(monkeypatch, tmp_path):
    """No test may find a real board."""
    monkeypatch.setattr(list_ports, "comports", list)
    monkeypatch.setattr(client, "REPEAT_S", 0.05)
    monkeypatch.setattr(client, "PATIENCE_S", 30)
    monkeypatch.setattr(follow, "_POLL_S", 0.2)
    monkeypatch.setattr(follow, "_RECONNECT_S", 0.05)
    monkeypatch.setenv("TRIBO_NO_REPORT", "1")
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def two_runs():
    return flash_after("Сталь 45 / чугун СЧ20", "../second")
