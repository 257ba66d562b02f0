"""An HX711 has nothing to set up. This listens to two of them, and names what is wrong.

Hx711Survey(beats, sleep_ms).configure(1000)
"""

from micropython import const

from tribo.drivers.hx711_beats import BEATS_A_SECOND, FINISHED, NOT_READY, beats_to, levels_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribo.interfaces import Sampler

_BRIDGES = ("friction", "load")
_GLANCE_MS = const(10)
_PATIENCE_MS = const(360)  # for three readings at 10 SPS
_TEST_MS = const(600)
_SLOWEST_MS = const(17)  # between readings, with RATE high
_LEAST_READINGS = const(3)  # the first may have waited, so it times nothing
_CONVERSION_MS = const(20)  # one ends in this time, and with it any read that was cut short


class _Heard:
    def __init__(self) -> None:
        self.beats: list[int] = []  # of the readings that ended rightly
        self.errors = 0

    def intervals(self) -> "list[int]":
        return [self.beats[at] - self.beats[at - 1] for at in range(2, len(self.beats))]

    def complaint(self) -> str:
        if self.errors > len(self.beats):
            return "holds DOUT low: check its PD_SCK wire and its supply"
        if len(self.beats) < _LEAST_READINGS:
            return "gives no samples: check its supply and DOUT, and that PD_SCK is low"
        if min(self.intervals()) > _SLOWEST_MS:
            return "runs at 10 SPS: lift its RATE pin, 15, from ground and tie it to pin 16"
        return ""

    def rate_msps(self) -> int:
        """An interval in which a blocked board missed a reading does not count."""
        intervals = sorted(self.intervals())
        usual = [each for each in intervals if 2 * each < 3 * intervals[len(intervals) // 2]]
        return 1000 * BEATS_A_SECOND * len(usual) // sum(usual)


class Hx711Survey:
    """Both methods need the sampler stopped, and raise OSError with the likely cause."""

    def __init__(self, beats: "Sampler", sleep_ms: "Callable[[int], None]") -> None:
        self._beats = beats
        self._sleep_ms = sleep_ms

    def configure(self, rate_sps: int) -> None:
        """Takes about 80 ms if all is well."""
        if rate_sps != BEATS_A_SECOND:
            raise OSError("converter rate must be %d" % BEATS_A_SECOND)
        self._listen(0)

    def self_test(self, rate_sps: int) -> "dict[str, Any]":
        heard = self._listen(_TEST_MS)
        return {
            "rates_msps": [chip.rate_msps() for chip in heard],
            "read_errors": [chip.errors for chip in heard],
        }

    def _listen(self, least_ms: int) -> "list[_Heard]":
        heard, beat = [_Heard(), _Heard()], 0
        self._sleep_ms(_CONVERSION_MS)
        self._beats.start()
        try:
            for listened_ms in range(_GLANCE_MS, max(_PATIENCE_MS, least_ms) + 1, _GLANCE_MS):
                self._sleep_ms(_GLANCE_MS)
                beat = self._take(heard, beat)
                if listened_ms >= least_ms and not any(chip.complaint() for chip in heard):
                    return heard
        finally:
            self._beats.stop()
            self._sleep_ms(_CONVERSION_MS)
        wrong = [chip for chip in range(2) if heard[chip].complaint()]
        both = len(wrong) == 2 and heard[0].complaint() == heard[1].complaint()
        name = "each" if both else "the " + _BRIDGES[wrong[0]]
        raise OSError("%s HX711 %s" % (name, heard[wrong[0]].complaint()))

    def _take(self, heard: "list[_Heard]", beat: int) -> int:
        beats = self._beats
        for _ in range(beats.pending()):
            beat += beats_to(beats.marks, beats.tail)
            for chip in range(2):
                levels = levels_of(beats.frames, beats.tail, chip)
                if levels & (NOT_READY | FINISHED) == FINISHED:
                    heard[chip].beats.append(beat)
                elif not levels & NOT_READY:
                    heard[chip].errors += 1
            beats.release(1)
        return beat
