"""Recipes seen through by the scripted operator."""

import pytest

from tests.support.builds import firmware_for
from tests.support.scenarios import Played
from tests.support.virtual_rig import BOARDS, recipe, reference_config, virtual_rig
from tribo_host._results import summarize
from tribo_sim.options import Options
from tribo_sim.rig import VirtualRig

FAST_WEAR = 1_000_000  # 1.6 um a cycle, and four times that at first


def test_steps_repeats_and_weighing_stops():
    steps = [
        {"load_mn": 200_000, "speed_mrpm": 200_000, "cycles": 6},
        {"load_mn": 200_000, "speed_mrpm": 150_000, "distance_mm": 1_000},
        {"load_mn": 500_000, "speed_mrpm": 120_000, "duration_ms": 2_900, "weigh": 1},
    ]
    played = Played(virtual_rig(ramp_ms=500), recipe(steps=steps, repeat=2))
    assert played.end == ("completed", "")
    cycles = [cycle for cycle, _ in played.pairs]
    assert [sum(cycle.step == step for cycle in cycles) for step in range(1, 7)] == [6, 5, 6] * 2
    for cycle, true in played.pairs:
        assert true.load_mn == pytest.approx(steps[(cycle.step - 1) % 3]["load_mn"], rel=0.005)
        assert cycle.energy_uj == pytest.approx(true.energy_uj, rel=0.005)
    assert not {"load-adjusted", "load-out-of-band"} & set(played.event_kinds())
    masses = [event.data for event in played.run.events if event.kind == "masses"]
    assert [entry["when"] for entry in masses] == ["before", "stop", "after"]
    assert masses[0]["fixed_ug"] > masses[1]["fixed_ug"] > masses[2]["fixed_ug"]


@pytest.mark.parametrize("board", BOARDS)
def test_wear_carries_on_across_a_retightening(board):
    rig = virtual_rig(board, wear_nm3_per_nj=FAST_WEAR, settings={"load_band_ppm": 7_000})
    played = Played(rig, recipe(cycles=100))
    assert played.end == ("completed", "")
    assert {"load-out-of-band", "load-adjusted", "load-in-band"} <= set(played.event_kinds())
    # The wear of the few cycles with a hand on the spring cannot be seen.
    worn_um = (played.pairs[-1][1].wear_nm - played.pairs[0][1].wear_nm) / 1e3
    assert summarize(played.run)["wear_um"] == pytest.approx(worn_um, abs=12 * 1.6)


@pytest.mark.parametrize(
    ("stop", "reason"),
    [
        ({"wear_nm": 100_000}, "wear-limit"),
        ({"load_band_ppm": 7_000}, "load-band"),
        ({"mu_ppm": 200_000}, "scuffing"),
    ],
)
def test_stop_conditions(stop, reason):
    rig = virtual_rig(wear_nm3_per_nj=FAST_WEAR)
    played = Played(rig, recipe(cycles=200, stop=stop))
    assert played.run.stop_reason == reason
    assert played.motor_is_off()


@pytest.mark.parametrize("board", BOARDS)
def test_a_test_resumed_after_a_power_cut_loses_at_most_ten_seconds(board):
    played = Played(virtual_rig(board), recipe(cycles=90), [("power-cut", 21_000)], resumes=True)
    assert played.end == ("completed", "")
    assert played.run.totals.cycles == 90
    assert 90 <= len(played.pairs) <= 90 + 206 / 6
    assert "power-cut" in played.event_kinds()


def test_a_drive_profile_of_ones_own():
    config = reference_config(drive="durapulse-gs2")
    config["drive"] |= {"name": "mine", "set_point": {"register": 7, "unit_centihz": 5}}
    played = Played(
        VirtualRig(config, Options(), firmware_for("pico")),
        recipe(cycles=1000),
        [("vfd-trip", 6_000)],
    )
    assert played.run.stop_reason == "vfd-trip"
    assert 60e6 / played.pairs[-1][1].period_us == pytest.approx(206, rel=0.01)
