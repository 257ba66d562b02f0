"""Gaps in the samples: which ones spoil a cycle, and how true the others leave it."""

import numpy as np
import pytest

from tests.support.gapped_runs import FIGURES, cycles_with_truth, geared_for, spoiled, worst_errors
from tests.support.samples import (
    Samples,
    codes,
    crank_counts,
    feed,
    measuring_chain,
    reference_cycles,
    rings,
)
from tests.support.virtual_rig import recipe, virtual_rig
from tribo.measure.cycle import SPOILED
from tribo.store.codec import cycles_in
from tribo_sim.scenario import Scenario


def rubbing(rpm):
    """An offset, a peak after each reversal, and a load that varies along the track."""
    counts = crank_counts(rpm, 5.2)
    angle = 2 * np.pi * counts / 4000
    friction_n = (
        144 * np.where(counts % 4000 < 2000, 1, -1) * (1 + np.exp(-6 * (angle % np.pi)) / 4)
    )
    load_n = 800 + 8 * np.cos(angle)
    return Samples(counts, codes(friction_n + 30, "friction"), codes(load_n, "load"))


def with_gaps(samples, *spans_deg, blocks=(20,)):
    """The spans count from the start of the third cycle."""
    angle_deg = (samples.counts - 3 * 4000) * 360 / 4000
    lost = np.flatnonzero(sum((angle_deg > low) & (angle_deg < high) for low, high in spans_deg))
    return feed(measuring_chain(), *rings(samples, lost=lost), blocks), len(lost)


@pytest.mark.parametrize(
    ("rpm", "span_deg"),
    [
        (14, (1, 9)),
        (14, (80, 85)),
        (40, (2, 40)),
        (60, (116, 160)),
        (120, (116, 185)),
        (120, (183, 240)),
        (206, (116, 245)),
        (206, (75, 97)),  # under 20 ms
    ],
)
def test_a_gap_that_hides_little_leaves_the_figures_of_all_the_samples(rpm, span_deg):
    samples = rubbing(rpm)
    cycles, lost = with_gaps(samples, span_deg)
    assert [(c.flags, c.samples_lost) for c in cycles] == [(0, 0), (0, 0), (0, lost), (0, 0)]
    whole = list(reference_cycles(samples).values())[2]
    whole["mu_peak_ppm"] = feed(measuring_chain(), *rings(samples))[2].mu_peak_ppm
    allowed = {"mu_ppm": 1e-3, "period_us": 5e-4, "load_mn": 1e-3, "energy_uj": 0.005}
    allowed |= {"mu_peak_ppm": 0.05, "crank_side_damage": 0.03, "pulley_side_damage": 0.01}
    for name, part in allowed.items():
        assert getattr(cycles[2], name) == pytest.approx(whole[name], rel=part), name
    again = with_gaps(samples, span_deg, blocks=(1, 7, 300))[0]
    assert [vars(cycle) for cycle in again] == [vars(cycle) for cycle in cycles]


@pytest.mark.parametrize(
    ("spans_deg", "flags"),
    [
        ([(70, 85)], [0, 0, SPOILED, 0]),  # an eighth of a stroke, in its middle
        ([(116, 262)], [0, 0, SPOILED, 0]),
        ([(1, 50), (116, 245)], [0, 0, SPOILED, 0]),  # each would pass alone
        ([(-20, 5)], [0, SPOILED, 0, 0]),
        ([(-20, 20)], [0, SPOILED, SPOILED, 0]),
    ],
)
def test_a_gap_that_hides_the_middle_of_a_stroke_or_the_end_of_a_cycle_spoils(spans_deg, flags):
    assert [cycle.flags for cycle in with_gaps(rubbing(60), *spans_deg)[0]] == flags


@pytest.mark.parametrize(
    ("rpm", "cycles", "planned", "erase_ms"),
    [
        (5, 4, 0, 60),
        (14, 8, 0, 100),
        (20, 12, 1_000_000, 60),
        (60, 30, 0, 150),
        (120, 70, 0, 45),
        (143, 80, 1_000_000, 100),
        (206, 120, 0, 60),
        (300, 170, 0, 100),
    ],
)
def test_an_esp32_spoils_under_one_cycle_in_twenty(rpm, cycles, planned, erase_ms):
    pairs = cycles_with_truth(rpm, cycles, planned, erase_ms)
    assert any(cycle.samples_lost >= erase_ms - 2 for cycle, _ in pairs)
    assert spoiled(pairs) < cycles / 20
    gapped, others = worst_errors(pairs, gapped=True), worst_errors(pairs, gapped=False)
    assert gapped or rpm == 300
    for name, part in zip(FIGURES, (0.001, 0.003, 0.003, 0.01, 0.005), strict=True):
        assert gapped.get(name, 0) <= others.get(name, 0) + part, name


@pytest.mark.parametrize("rpm", [6.5, 14.5, 39, 43, 143])
def test_waiting_for_its_place_leaves_no_write_ten_seconds_after_the_last_cycle_saved(rpm):
    rig = virtual_rig("esp32", settings=geared_for(rpm))
    rig.flash.erase_us = 100_000
    scenario = Scenario(rig, recipe(800, rpm, round(rpm * 0.6)))
    ended_us, log, saved, unsaved_us = {}, b"", 0, []
    scenario.on_cycle = lambda record, _: ended_us.update(
        {cycles_in(record)[0].number: rig.clock.now_us}
    )
    while scenario.step():
        if scenario.log() != log:
            log = scenario.log()
            if saved in ended_us and rig.machine.run_enable:
                unsaved_us.append(rig.clock.now_us - ended_us[saved])
            saved = len(cycles_in(log))
    assert 7e6 < max(unsaved_us) < 10e6
