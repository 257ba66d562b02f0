"""What the kernel gives under CPython, to be compared with an emulated chip's integers."""

from tests.support.samples import feed
from tribo.measure.chain import Chain

_MEASURED = (
    "samples_lost", "period_us", "speed_mrpm", "load_mn", "offset_mn", "mu_ppm", "mu_energy_ppm",
    "mu_peak_ppm", "energy_uj", "power_uw", "crank_side_damage", "pulley_side_damage",
)  # fmt: skip


def cycles_under_cpython(config, calibration, zeros, frames, marks):
    """`zeros` are from the run's header; `frames` and `marks` are as in a Sampler's rings."""
    chain = Chain(config["rig"], calibration, config["sample_rate_sps"])
    chain.set_zeros(zeros["friction_code"], zeros["load_code"])
    chain.measure(True)
    return feed(chain, frames, marks)


def integers(cycles):
    return [[getattr(cycle, name) for name in _MEASURED] for cycle in cycles]
