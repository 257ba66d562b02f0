"""Two HX711 modules, from Avia's data sheet: each with its own clock, filter and two-wire port.

The filter's shape is not published. It is the mean of the last four periods, or a sinc4.
"""

from tribo_sim.errors import Violation
from tribo_sim.exact import Random, nearest
from tribo_sim.options import Options
from tribo_sim.plant.interference import Impulses

CODE_V = 43 / 10 / 256 / (1 << 23)  # at gain 128, with the usual module's 4.3 V
NONE = -1  # in place of a word: no conversion ended in this step

_STEP_US = 1000
_FULL_SCALE = 1 << 23
_NOISE_V = 90 / 10**9
_SETTLING_PERIODS = 4
_GAINS = {25: 1.0, 26: 0.0, 27: 0.5}  # by pulses: A at 128; B, which is not wired; A at 64
_SHORTEST_PULSE_NS, _LONGEST_PULSE_NS = 200, 50_000


def _mean_of_four(periods: float) -> float:
    """The filter's answer to a step, so many periods after it."""
    return min(periods / 4, 1.0)


def _sinc4(periods: float) -> float:
    if periods > 2:
        return 1 - _sinc4(max(4 - periods, 0.0))
    square, over = periods * periods, max(periods - 1, 0.0)
    return (square * square - 4 * over * over * over * over) / 24


class Hx711:
    def __init__(self, rate_msps: int, options: Options, stream: int) -> None:
        self.period_us = 10**9 / rate_msps
        self.stuck_low = False  # DOUT is shorted to ground
        self.pulses_to_miss = 0
        self._random = Random(options.seed, stream)
        self._answer = _sinc4 if options.hx711_sinc4 else _mean_of_four
        self._past_v = [0.0]  # the mean over each step, the newest last
        self._last_v = 0.0
        self._word = 0
        self.reset()
        self._due_us *= self._random.uniform()

    def reset(self) -> None:
        """As after powering down, which also cuts the bridge's excitation for a moment."""
        self._due_us = _SETTLING_PERIODS * self.period_us
        self._recovering = _SETTLING_PERIODS
        self._gain, self._pulses, self._ready = 1.0, 0, False

    def convert(self, volts: "list[float]") -> "list[int]":
        """For each step, the word of the conversion that ended in it, or NONE."""
        words = []
        for level_v in volts:
            self._past_v.append((level_v + self._last_v) / 2)
            self._last_v = level_v
            self._due_us -= _STEP_US
            words.append(NONE if self._due_us > 0 else self._conversion())
        return words

    def store(self, word: int) -> None:
        """It replaces one that has not been read."""
        if self._pulses:
            self._gain = _GAINS.get(self._pulses, 0.0)
        self._word = nearest(((word ^ _FULL_SCALE) - _FULL_SCALE) * self._gain) & 0xFFFFFF
        self._pulses, self._ready = 0, True

    def dout(self) -> int:
        if self.stuck_low:
            return 0
        if not self._ready or self._pulses > 24:
            return 1
        return self._word >> (24 - self._pulses) & 1 if self._pulses else 0

    def pulse(self, high_ns: int) -> None:
        """One on PD_SCK."""
        if not _SHORTEST_PULSE_NS <= high_ns <= _LONGEST_PULSE_NS:
            raise Violation("HX711: PD_SCK was high for %d ns, outside 0.2 to 50 us" % high_ns)
        if self.pulses_to_miss:
            self.pulses_to_miss -= 1
        else:
            self._pulses += 1

    def _conversion(self) -> int:
        past_v, answer = self._past_v, self._answer
        steps = min(int(_SETTLING_PERIODS * self.period_us) // _STEP_US + 2, len(past_v))
        volts = share = 0.0
        for back in range(1, steps + 1):
            before, share = share, answer((back * _STEP_US + self._due_us) / self.period_us)
            volts += (share - before) * past_v[-back]
        del past_v[:-steps]
        self._due_us += self.period_us
        if self._recovering:
            volts *= 1 - self._recovering / 8
            self._recovering -= 1
        code = nearest((volts + _NOISE_V * self._random.normal()) / CODE_V)
        return max(-_FULL_SCALE, min(code, _FULL_SCALE - 1)) & 0xFFFFFF


class Hx711Modules:
    """Friction's and the load's, where the machine expects a converter."""

    period_us = _STEP_US

    def __init__(self, options: Options, impulses: Impulses) -> None:
        self.clocked = True
        self._impulses = impulses
        random = Random(options.seed, 10)
        drawn = [75_000 + random.below(20_001) for _ in range(2)]
        self.chips = (
            Hx711(options.friction_msps or drawn[0], options, 11),
            Hx711(options.load_msps or drawn[1], options, 12),
        )

    def reset(self) -> None:
        for chip in self.chips:
            chip.reset()

    def convert(self, friction_v: "list[float]", load_v: "list[float]") -> "list[tuple[int, int]]":
        if not self.clocked:
            return [(NONE, NONE)] * len(friction_v)
        return list(zip(self._words(self.chips[0], friction_v), self._words(self.chips[1], load_v)))

    def store(self, samples: "list[tuple[int, int]]") -> None:
        for sample in samples:
            for chip, word in zip(self.chips, sample):
                if word != NONE:
                    chip.store(word)

    def _words(self, chip: Hx711, volts: "list[float]") -> "list[int]":
        spoil, period_us = self._impulses.spoil, int(chip.period_us)
        return [word if word == NONE else spoil(word, period_us) for word in chip.convert(volts)]
