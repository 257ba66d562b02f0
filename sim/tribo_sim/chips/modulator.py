"""The ADS131M02's analogue side: multiplexer, gain, noise, the filter's delay, and clipping."""

import math
from array import array

from tribo_sim.exact import Random
from tribo_sim.options import Options

_FULL_SCALE = 1 << 23
_REFERENCE_V = 12 / 10
_TEST_LEVELS = (0.0, 0.0, 2 / 15, -2 / 15)  # of full scale, by multiplexer setting
_UNSETTLED_SAMPLES = 3
_NOISE_VALUES = 4096
_LONGEST_BLOCK = 64


def _normal_values() -> "array[float]":
    random = Random(0, 4)
    half = [random.normal() for _ in range(_NOISE_VALUES // 2)]
    values = half + [-value for value in half]  # so that their mean is no offset
    for last in range(_NOISE_VALUES - 1, 0, -1):
        other = random.below(last + 1)
        values[last], values[other] = values[other], values[last]
    return array("d", values + values[:_LONGEST_BLOCK])


_NORMAL = _normal_values()  # each block takes a run of these from a random place


class Modulator:
    def __init__(self, options: Options) -> None:
        self._random = Random(options.seed, 5)
        self._noise_v = options.noise_nv / 10**9
        self._past_v = (0.0, 0.0)

    def configure(
        self, period_us: int, gains: "tuple[int, int]", inputs: "tuple[int, int]"
    ) -> None:
        self._unsettled = _UNSETTLED_SAMPLES
        # A sinc3 at 4 kSPS and then a plain mean: 375 us, and half of each further 250 us.
        half_delay = (250 + period_us / 2) / period_us / 2
        rest = 1 - half_delay
        self._weights = (rest * rest, 2 * rest * half_delay, half_delay * half_delay)
        self._channels = []  # codes per volt at the pins, a constant, and the noise in codes
        for gain, source in zip(gains, inputs):
            codes_per_v = gain * _FULL_SCALE / _REFERENCE_V
            noise = self._noise_v * math.sqrt(500 / period_us) * codes_per_v
            constant = _TEST_LEVELS[source] * _FULL_SCALE + _FULL_SCALE + 0.5
            self._channels.append((0.0 if source else codes_per_v, constant, noise))

    def convert(self, friction_v: "list[float]", load_v: "list[float]") -> "list[tuple[int, int]]":
        """Works in offset binary, where int() rounds down, and returns two's complement."""
        (scale, constant, noise), (load_scale, load, load_noise) = self._channels
        if self._unsettled:
            unsettled = min(self._unsettled, len(friction_v))
            self._unsettled -= unsettled
            friction_v = [volts / 2 for volts in friction_v[:unsettled]] + friction_v[unsettled:]
        newest, middle, oldest = self._weights
        previous, earlier = self._past_v
        places = self._random.below(_NOISE_VALUES * _NOISE_VALUES)
        here, there = places % _NOISE_VALUES, places // _NOISE_VALUES
        normal = _NORMAL
        samples = []
        for volts, load_volts in zip(friction_v, load_v):
            filtered = newest * volts + middle * previous + oldest * earlier
            earlier, previous = previous, volts
            a = int(constant + scale * filtered + noise * normal[here])
            b = int(load + load_scale * load_volts + load_noise * normal[there])
            here += 1
            there += 1
            if (a | b) >> 24:
                a, b = max(0, min(0xFFFFFF, a)), max(0, min(0xFFFFFF, b))
            samples.append((a ^ 0x800000, b ^ 0x800000))
        self._past_v = (previous, earlier)
        return samples
