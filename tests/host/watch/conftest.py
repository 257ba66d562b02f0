import pytest

from tests.support import watching


@pytest.fixture(autouse=True)
def _alone(monkeypatch, tmp_path):
    monkeypatch.setenv("TRIBO_NO_REPORT", "1")
    monkeypatch.setenv("NO_PROXY", "*")
    monkeypatch.delenv("TRIBO_WATCH_TOKEN", raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def receiver():
    with watching.Receiver() as receiver:
        yield receiver


@pytest.fixture
def broker(tmp_path):
    if not watching.MOSQUITTO:
        pytest.skip(watching.NO_MOSQUITTO)
    with watching.Broker(tmp_path) as broker:
        yield broker
