"""One recorded cycle through the firmware's kernel, each channel scaled to fill its range."""

from array import array

import numpy as np
from numpy.typing import NDArray

from tribo.measure import kernel
from tribo.measure.crc import crc_table
from tribo.measure.cycle import Cycle
from tribo.measure.integrals import Gauge, fill_cycle
from tribo_host._files.cells import Floats

_FULL_CODES = 1 << 22  # half of the converter's range, well clear of its clipping codes
_STREAMING_STATUS = 0x010300
# Made-up units in which the kernel's whole numbers lose nothing: a code is 1 mN, the stroke 1 m.
_GAUGE = Gauge(0, 1_000_000)
_STROKE_UM = 1_000_000


def measure_cycle(
    position_m: Floats, top: int, friction_n: Floats, load_n: Floats
) -> dict[str, float]:
    """For positions that only rise up to sample `top`, and only fall after it."""
    span_m = float(np.ptp(position_m))
    centre_n = float(friction_n.max() + friction_n.min()) / 2
    friction_code_n = float(np.ptp(friction_n)) / 2 / _FULL_CODES or 1.0
    load_code_n = float(np.abs(load_n).max()) / _FULL_CODES or 1.0
    positions = np.rint((position_m - position_m.min()) / span_m * kernel.STROKE_UNITS)
    frames = _frames((friction_n - centre_n) / friction_code_n, load_n / load_code_n)

    swing = round(float(np.ptp(friction_n)) / friction_code_n)  # unfiltered, unlike a board's
    cycle = Cycle()
    cycle.period_us = 1_000_000
    fill_cycle(cycle, _accumulate(positions, top, frames), (swing, -1), _GAUGE, _GAUGE, _STROKE_UM)

    stroke_m = float(position_m[top] - (position_m[0] + position_m[-1]) / 2)
    per_ppm = friction_code_n / load_code_n / 1e6 if cycle.load_mn > 0 else np.nan
    return {
        "stroke_m": stroke_m,
        "load_n": cycle.load_mn * load_code_n,
        "offset_n": centre_n + cycle.offset_mn * friction_code_n,
        "energy_j": cycle.energy_uj / 1e3 * friction_code_n * span_m,
        "mu": cycle.mu_ppm * per_ppm,
        "mu_energy": cycle.mu_energy_ppm * per_ppm * span_m / stroke_m,
        "mu_peak": cycle.mu_peak_ppm * per_ppm,
    }


def _accumulate(positions: Floats, top: int, frames: NDArray[np.int64]) -> "array[int]":
    """Each sample is one encoder count, and the position table is the trace itself."""
    samples = len(positions)
    table = array("H", positions.astype(np.uint16).tobytes())
    state = array("I", [0] * kernel.STATE_WORDS)
    state[kernel.COUNTS_PER_TURN] = samples + 1  # so that no turn ends inside
    state[kernel.MIRROR] = samples  # the table covers both strokes
    state[kernel.DIRECTION] = 2
    state[kernel.POSITION] = table[0]
    state[kernel.SPIKE_CODES] = 0xFFFFFF  # its samples may be far apart
    for at, low in ((kernel.MIDDLE, table[0]), (kernel.MIDDLE + 2, table[-1])):
        quarter = (table[top] - low) // 4
        state[at], state[at + 1] = low + quarter, table[top] - quarter
    marks = _words(np.arange(samples) & 0xFFFF)
    kernel.accumulate(state, 0, samples, _words(frames), marks, table, array("H"), crc_table())
    return state


def _frames(friction_codes: Floats, load_codes: Floats) -> NDArray[np.int64]:
    """The converter's four words for each sample: status, both channels, and their CRC."""
    frames = np.full((len(load_codes), 4), _STREAMING_STATUS, dtype=np.int64)
    frames[:, 1] = np.rint(friction_codes).astype(np.int64) & 0xFFFFFF
    frames[:, 2] = np.rint(load_codes).astype(np.int64) & 0xFFFFFF
    remainders = np.frombuffer(crc_table(), dtype=np.uint16).reshape(3, 256)
    crc = np.full(len(frames), 0xFFFF)
    for word in frames.T[:3]:
        mixed = word ^ (crc << 8)
        crc = (
            remainders[2, mixed >> 16]
            ^ remainders[1, mixed >> 8 & 255]
            ^ remainders[0, mixed & 255]
        )
        crc = crc.astype(np.int64)
    frames[:, 3] = crc << 8
    return frames


def _words(values: NDArray[np.int64]) -> "array[int]":
    return array("I", values.astype(np.uint32).tobytes())
