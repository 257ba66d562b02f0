"""`tribo run` with several recipes."""

import pytest

from tests.support.cable import in_background, logs_on
from tests.support.watching import bench


@pytest.fixture
def rig(tmp_path):
    for name, cycles in (("short", 8), ("long", 50_000)):
        text = f'name = "{name}"\n[[step]]\nload_n = 200\nrpm = 200\ncycles = {cycles}\n'
        (tmp_path / f"{name}.toml").write_text(text)
    with bench(tmp_path, "one", speed=20) as rig:
        yield rig


def test_a_bad_recipe_anywhere_in_it_arms_nothing(rig, cli, tmp_path):
    (tmp_path / "bad.toml").write_text("[[step]]\nload_n = 90000\nrpm = 200\ncycles = 5\n")
    outcome = cli("run", "short.toml", "bad.toml", "--port", rig.port)
    assert (outcome.status, "bad.toml" in outcome.err) == (2, True)
    assert rig.rig.app.controller.state == "idle"


@pytest.mark.parametrize(
    ("reason", "errand"),
    [
        ("guard", lambda rig: rig.set_guard(True)),
        ("operator", lambda rig: rig.app.controller.stop()),
    ],
)
def test_a_fault_or_a_stop_ends_it(rig, cli, reason, errand):
    def interfere():
        rig.do(lambda it: it.app.controller.state == "running" and errand(it))

    with in_background(interfere):
        outcome = cli("run", "long.toml", "short.toml", "--repeat", 2, "--port", rig.port)
    assert (outcome.status, len(logs_on(rig.rig))) == (1, 1)
    assert f"ended as {reason}" in outcome.err
    assert "Not armed: short.toml long.toml short.toml" in outcome.err


def test_it_goes_on_after_a_lost_cable_and_a_result_that_was_put_away(rig, cli):
    def away_from_the_computer():
        if rig.rig.app.controller.state == "running" and len(logs_on(rig.rig)) == 1:
            rig.cable.plugged = False
        elif not rig.cable.plugged and rig.is_finished:
            rig.do(lambda it: it.app.controller.acknowledge())
            rig.cable.replug()
        rig.do(id)

    with in_background(away_from_the_computer):
        outcome = cli("run", "short.toml", "long.toml", "--port", rig.port)
    assert (outcome.status, "the link is down" in outcome.out) == (0, True)
    assert "Armed long" in outcome.out
