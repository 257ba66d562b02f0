"""What the mains and the drive put on the wires: hum, spikes and false index pulses."""

from tribo_sim.exact import Random, nearest, sine
from tribo_sim.options import Options

_MAINS_US = 20_000
_TICK_US = 250  # every conversion period is a multiple of this
_TICKS = _MAINS_US // _TICK_US
_FULL_SCALE = 1 << 23


class Hum:
    def __init__(self, options: Options) -> None:
        self._period_n = [options.hum_mn / 1000 * sine(tick / _TICKS) for tick in range(_TICKS)]
        self._tick = 0

    def next_n(self, steps: int, step_us: int) -> "list[float]":
        first, stride, period_n = self._tick, step_us // _TICK_US, self._period_n
        end = first + steps * stride
        self._tick = end % _TICKS
        return [period_n[tick % _TICKS] for tick in range(first, end, stride)]


class Impulses:
    def __init__(self, nominal_nn_per_code: int, options: Options) -> None:
        self._spike_codes = nearest(options.spike_mn * 1_000_000 / nominal_nn_per_code)
        self._spikes_per_us = options.spikes_per_ks / 10**9
        self._strays_per_us = options.stray_index_per_kh / 3600 / 10**9
        self._random = Random(options.seed, 9)

    def stray_pulses(self, duration_us: int) -> int:
        return self._count(self._strays_per_us * duration_us)

    def add_spikes(self, samples: "list[tuple[int, int]]", step_us: int) -> None:
        """To single results of the converter, before it works out their CRC."""
        below = self._random.below
        for _ in range(self._count(self._spikes_per_us * step_us * len(samples))):
            place, channel = below(len(samples)), below(2)
            words = list(samples[place])
            words[channel] = self._with_spike(words[channel])
            samples[place] = (words[0], words[1])

    def spoil(self, word: int, period_us: int) -> int:
        """A result of a converter that has one of the two bridges, and so half of the spikes."""
        return self._with_spike(word) if self._count(self._spikes_per_us * period_us / 2) else word

    def _with_spike(self, word: int) -> int:
        code = (word ^ _FULL_SCALE) + (2 * self._random.below(2) - 1) * self._spike_codes
        return max(0, min(2 * _FULL_SCALE - 1, code)) ^ _FULL_SCALE

    def _count(self, expected: float) -> int:
        return int(expected + self._random.uniform()) if expected else 0
