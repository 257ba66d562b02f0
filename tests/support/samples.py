"""Made-up samples for the measuring chain, and a float reference written from the definitions."""

import binascii
import math
from array import array
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tests.support.reference_rig import CALIBRATION, SETTINGS
from tribo.measure.chain import Chain

HEALTHY_STATUS = 0x010300


@dataclass
class Samples:
    counts: np.ndarray  # forward counts from an outer dead centre, not wrapped
    friction: np.ndarray  # converter codes
    load: np.ndarray
    rate_sps: int = 2000


def crank_counts(rpm, turns, ripple=0.0, start_turns=0.1, rate_sps=2000, counts_per_turn=4000):
    """A crank whose speed dips by `ripple` twice a turn."""
    mean_turns = start_turns + np.arange(int(turns * 60 / rpm * rate_sps)) * rpm / 60 / rate_sps
    true_turns = mean_turns + ripple * np.sin(4 * np.pi * mean_turns) / (4 * np.pi)
    return np.floor(true_turns * counts_per_turn).astype(np.int64)


def codes(force_n, part, calibration=CALIBRATION):
    scaled = calibration[part]["zero_code"] + force_n * 1e9 / calibration[part]["nn_per_code"]
    return np.clip(np.rint(scaled), -(2**23), 2**23 - 1).astype(np.int64)


def coulomb(mu, rpm, turns=6, load_n=800.0):
    counts = crank_counts(rpm, turns)
    friction_n = mu * load_n * np.where(counts % 4000 < 2000, 1, -1)
    return Samples(counts, codes(friction_n, "friction"), codes(load_n + 0.0 * counts, "load"))


def frame_words(friction, load, status=HEALTHY_STATUS):
    words = [status, int(friction) & 0xFFFFFF, int(load) & 0xFFFFFF]
    crc = binascii.crc_hqx(b"".join(word.to_bytes(3, "big") for word in words), 0xFFFF)
    return [*words, crc << 8]


def rings(samples, first_count=0, settings=SETTINGS, calibration=CALIBRATION, lost=(), pulses=None):
    """Frames and marks as a sampler leaves them; the samples at `lost` never arrive.

    `pulses` are the counts at which the index line pulses, if not once a turn in its place.
    """
    encoder = calibration["encoder"]
    tallies = (samples.counts - encoder["index_counts"]) // settings["counts_per_turn"]
    if pulses is not None:
        tallies = np.searchsorted(sorted(pulses), samples.counts, side="right")
    raw = first_count + encoder["direction"] * samples.counts
    frames, marks, missing, lost = array("I"), array("I"), 0, set(lost)
    for index in range(len(raw)):
        if index in lost:
            missing += 1
            continue
        frames.extend(frame_words(samples.friction[index], samples.load[index]))
        marks.append(int(raw[index]) & 0xFFFF | (int(tallies[index]) & 15) << 16 | missing << 20)
        missing = 0
    return frames, marks


def measuring_chain(settings=SETTINGS, calibration=CALIBRATION, rate_sps=2000):
    chain = Chain(settings, calibration, rate_sps)
    chain.measure(True)
    return chain


def feed(chain, frames, marks, blocks=(20,)):
    """Every cycle, with the samples cut into blocks of these sizes in turn."""
    cycles, slot, block = [], 0, 0
    frames = frames[:]  # the kernel takes spikes out in place
    while slot < len(marks):
        end = min(len(marks), slot + blocks[block % len(blocks)])
        block += 1
        while slot < end:
            slot = chain.feed(frames, marks, slot, end)
            if chain.waiting:
                cycle, cycle.turns = chain.next_cycle()
                cycle.last_slot = slot - 1
                cycle.loop_mn = chain.loop_mn(cycle)
                cycles.append(cycle)
    return cycles


def reference_cycles(samples, settings=SETTINGS, calibration=CALIBRATION):
    """Floats for each whole turn, keyed by the index of its last sample."""
    per_turn = settings["counts_per_turn"]
    radius_m, rod_m = settings["stroke_um"] / 2e6, settings["rod_um"] / 1e6
    angle = 2 * np.pi * samples.counts / per_turn

    def position(t):
        return radius_m * (1 - np.cos(t)) + rod_m - np.sqrt(rod_m**2 - (radius_m * np.sin(t)) ** 2)

    def newtons(values, part):
        return (values - calibration[part]["zero_code"]) * calibration[part]["nn_per_code"] / 1e9

    friction, load = newtons(samples.friction, "friction"), newtons(samples.load, "load")
    ends = np.flatnonzero(np.diff(samples.counts // per_turn) > 0) + 1
    results = {}
    for first, last in pairwise(ends):
        part = slice(first, last + 1)
        t, x = angle[part], position(angle[part])
        f = (friction[part][1:] + friction[part][:-1]) / 2
        n = (load[part][1:] + load[part][:-1]) / 2
        dx = np.diff(x)
        middle_dx = np.diff(np.clip(x, radius_m / 2, radius_m * 3 / 2))
        offset = np.sum(f * abs(dx)) / np.sum(abs(dx))
        load_n = np.sum(n * abs(dx)) / np.sum(abs(dx))
        loop_j = np.sum((f - offset) * dx)
        period_s = (last - first) / samples.rate_sps * 2 * np.pi / (t[-1] - t[0])

        bend = (position(t + 1e-4) - 2 * x + position(t - 1e-4)) / 1e-8
        inertia_n = settings["moving_mass_g"] / 1000 * bend * (2 * np.pi / period_s) ** 2
        along_n = math.copysign(1, loop_j) * friction[part]
        along_n += settings["slideway_mu_ppm"] / 1e6 * load_n * np.sign(np.sin(t))
        rod_n = (along_n + inertia_n) / np.sqrt(1 - (radius_m / rod_m * np.sin(t)) ** 2)
        damage = []
        for side in ("crank_side", "pulley_side"):
            resultant_n = np.hypot(
                settings[f"{side}_share_ppm"] / 1e6 * rod_n, settings[f"{side}_steady_mn"] / 1e3
            )
            ratio = settings["bearing_load_factor_ppm"] / 1e3 * resultant_n
            ratio /= settings["bearing_rating_mn"]
            mean_cube = np.average(ratio[1:] ** 3, weights=np.diff(t))
            damage.append(mean_cube / settings["bearing_life_factor_ppm"] * 1e18)
        results[last] = {
            "period_us": period_s * 1e6,
            "load_mn": load_n * 1e3,
            "offset_mn": offset * 1e3,
            "energy_uj": abs(loop_j) * 1e6,
            "power_uw": abs(loop_j) / period_s * 1e6,
            "mu_ppm": abs(np.sum((f - offset) * middle_dx)) / np.sum(n * abs(middle_dx)) * 1e6,
            "mu_energy_ppm": abs(loop_j) / (load_n * 4 * radius_m) * 1e6,
            "crank_side_damage": damage[0],
            "pulley_side_damage": damage[1],
        }
    return results
