"""Spikes, hum and ringing in made-up samples; and what loads the bearings unseen or one-sidedly."""

import numpy as np
import pytest

from tests.support.reference_rig import SETTINGS
from tests.support.samples import (
    Samples,
    codes,
    coulomb,
    crank_counts,
    feed,
    measuring_chain,
    rings,
)
from tribo.measure import kernel


def rubbing(rpm, rate_sps=2000):
    """Counts, the slider's way as +-1, and the seconds since each reversal."""
    counts = crank_counts(rpm, 5.2, rate_sps=rate_sps)
    return counts, np.where(counts % 4000 < 2000, 1, -1), counts % 2000 / 4000 * 60 / rpm


def measured(counts, friction_n, load_n=800.0, rate_sps=2000, settings=SETTINGS, blocks=(20,)):
    """The cycles, and the alarms of the forces."""
    samples = Samples(counts, codes(friction_n, "friction"), codes(load_n + 0 * counts, "load"))
    chain = measuring_chain(settings, rate_sps=rate_sps)
    return feed(chain, *rings(samples), blocks), chain.take_alarms() & kernel.FORCE_ALARMS


@pytest.mark.parametrize("blocks", [(1,), (3, 32, 5), (1000,)])
@pytest.mark.parametrize("spike_n", [10, 900, 9000])
def test_single_wild_samples_change_nothing(spike_n, blocks):
    counts, way, _ = rubbing(200)
    random = np.random.default_rng(1)
    spikes_n = (
        spike_n * random.choice([-1, 1], (2, len(counts))) * (abs(counts % 2000 - 1000) < 700)
    )
    spikes_n *= np.arange(len(counts)) % 37 == np.array([[0], [11]])
    clean, _ = measured(counts, 144.0 * way)
    cycles, alarms = measured(counts, 144.0 * way + spikes_n[0], 800 + spikes_n[1], blocks=blocks)
    assert ([vars(cycle) for cycle in cycles], alarms) == ([vars(cycle) for cycle in clean], 0)


def test_at_a_dead_centre_a_reversal_is_not_late_and_a_spike_is_cut_to_the_frictions_size():
    counts, way, _ = rubbing(200)
    spikes_n = 900 * (counts % 2000 // 7 == 3) * np.where(counts % 8000 < 4000, 1, -1)
    cycle = measured(counts, 144.0 * way + spikes_n)[0][-1]
    assert cycle.energy_uj == pytest.approx(28.8e6, rel=4e-4)
    assert cycle.mu_peak_ppm == pytest.approx(180_000, rel=0.03)


@pytest.mark.parametrize("rate_sps", [1000, 2000, 4000])
@pytest.mark.parametrize(
    ("forces_n", "alarm"),
    [
        ((701, 800), kernel.FRICTION_HIGH),
        ((-701, 800), kernel.FRICTION_HIGH),
        ((0, 951), kernel.LOAD_HIGH),
    ],
)
def test_an_overload_trips_within_2_ms_of_its_first_sample_and_not_within_1(
    rate_sps, forces_n, alarm
):
    for lasting_ms, alarms in ((1, 0), (2, alarm)):
        over = np.arange(40) <= lasting_ms * rate_sps / 1000
        friction_n, load_n = (force_n * np.roll(over, 15) for force_n in forces_n)
        assert measured(0 * over, friction_n, load_n, rate_sps)[1] == alarms


def test_samples_that_pass_one_limit_after_another_are_no_overload():
    friction_n, load_n = np.array([[900, -900, 0, 900, 0, -900] * 5, [0, 0, 2000, 0, 2000, 0] * 5])
    assert measured(0 * load_n, friction_n, load_n, 1000)[1] == 0


def test_a_spike_does_not_pass_for_a_load_that_is_held():
    chain = measuring_chain()
    chain.set_least_load(400_000)
    load_n = np.where(np.arange(20) == 7, 900.0, 80.0)
    feed(
        chain,
        *rings(Samples(np.zeros(20, int), codes(0 * load_n, "friction"), codes(load_n, "load"))),
    )
    assert not chain.take_alarms() & kernel.LOAD_HELD


@pytest.mark.parametrize("rpm", [20, 50, 120, 210])
@pytest.mark.parametrize("hz", [65, 110, 180, 290, 700])
def test_ringing_sets_neither_the_peak_nor_the_coefficient(rpm, hz):
    counts, way, since_s = rubbing(rpm)
    ring = np.exp(-0.02 * 2 * np.pi * hz * since_s) * np.sin(2 * np.pi * hz * since_s)
    cycles, _ = measured(counts, 144 * way * (1 + 1.4 * rpm / 210 * ring))
    assert cycles[-1].mu_peak_ppm == pytest.approx(180_000, rel=0.1)
    assert cycles[-1].mu_ppm == pytest.approx(180_000, rel=0.01)


@pytest.mark.parametrize("rpm", [20, 50, 120, 210])
@pytest.mark.parametrize("hz", [50, 60])
def test_nor_does_hum_that_is_half_of_the_friction(rpm, hz):
    counts, way, _ = rubbing(rpm)
    hum_n = 2 * np.sin(2 * np.pi * hz * np.arange(len(counts)) / 2000)
    cycles, _ = measured(counts, 3.6 * way + hum_n, 20 + hum_n)
    assert cycles[-1].mu_peak_ppm == pytest.approx(180_000, rel=0.1)


@pytest.mark.parametrize("rpm", [20, 210])
def test_a_true_peak_a_few_sectors_wide_is_kept_whole(rpm):
    counts, way, _ = rubbing(rpm)
    cycles, _ = measured(counts, 144 * way * np.where(counts % 2000 < 200, 1.3, 1))
    assert cycles[-1].mu_peak_ppm == pytest.approx(1.3 * 180_000, rel=0.001)


def test_the_slideway_loads_the_bearings_as_so_much_more_friction_would():
    guided = feed(
        measuring_chain(SETTINGS | {"slideway_mu_ppm": 100_000}), *rings(coulomb(0.18, 50))
    )
    as_if = feed(measuring_chain(), *rings(coulomb(0.28, 50)))
    for cycle, other in zip(guided, as_if, strict=True):
        assert cycle.crank_side_damage == pytest.approx(other.crank_side_damage, rel=0.002)
        assert cycle.mu_ppm == pytest.approx(180_000, rel=1e-4)


def test_friction_that_is_higher_one_way_costs_the_mean_of_the_cubes():
    counts, way, _ = rubbing(20)
    even, uneven = (measured(counts, 144 * (way + more))[0][-1] for more in (0, 0.3))
    ratio = uneven.crank_side_damage / even.crank_side_damage
    assert ratio == pytest.approx((1.3**3 + 0.7**3) / 2, rel=0.005)
    assert (uneven.mu_ppm, uneven.energy_uj) == pytest.approx(
        (even.mu_ppm, even.energy_uj), rel=1e-4
    )
