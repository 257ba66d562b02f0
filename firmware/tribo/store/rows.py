"""Folds cycles into rows, and leaves those around an event single."""

from micropython import const

from tribo.measure.cycle import SPOILED
from tribo.store.record import CYCLES, ROW

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

AROUND_EVENT = const(5)  # single cycles on each side

# Places in a cycle's values, which follow tribo.measure.cycle.FIELDS.
NUMBER = const(0)
TIME = const(1)
STEP = const(2)
FLAGS = const(3)
LOST = const(4)
PERIOD = const(5)
SPEED = const(6)
LOAD = const(7)
MU = const(9)
MU_PEAK = const(11)
ENERGY = const(12)
WEAR = const(14)
DAMAGE = const(15)  # two
LATEST = (0, 1, 2, 14)  # number, time, step, wear: of the row's last cycle
TOTALS = (4, 5, 7, 12, 15, 16)  # samples lost, period, load, energy, damage: over all cycles
SOUND_SUMS = (6, 8, 9, 10, 11, 13)  # speed, offset, coefficients, power: over unspoiled cycles
# A row starts as a cycle does, with sums in the places above, and goes on with these.
ROW_FIELDS = (
    "count",
    "spoiled",
    "load_least_mn",
    "load_greatest_mn",
    "mu_least_ppm",
    "mu_greatest_ppm",
    "mu_peak_least_ppm",
    "mu_peak_greatest_ppm",
)
COUNT = const(17)
SPOILED_COUNT = const(18)
_ROW_LENGTH = const(25)
EXTREMES = ((LOAD, 19), (MU, 21), (MU_PEAK, 23))  # a value; its least, then its greatest


class Rows:
    """Hands (CYCLES, values) and (ROW, values) to `finish`, in the order of the cycles."""

    def __init__(
        self, cycles_per_row: int, finish: "Callable[[tuple[int, list[int]]], None]"
    ) -> None:
        self._cycles_per_row = cycles_per_row
        self._finish = finish
        self._row = [0] * _ROW_LENGTH
        self._held: list[list[int]] = []  # the newest cycles: an event may yet want them single
        self._singles_left = 0

    def add(self, values: "list[int]") -> None:
        if self._singles_left or self._cycles_per_row == 1:
            self._singles_left = max(self._singles_left - 1, 0)
            self._finish((CYCLES, values))
            return
        self._held.append(values)
        if len(self._held) > AROUND_EVENT:
            self._fold(self._held.pop(0))

    def single_out(self) -> None:
        """Finishes everything so far, with the newest cycles and the next ones single."""
        self._close()
        while self._held:
            self._finish((CYCLES, self._held.pop(0)))
        self._singles_left = AROUND_EVENT

    def settle(self) -> None:
        """Finishes every row that has all its cycles, so that a power cut takes less than one."""
        while self._row[COUNT] + len(self._held) >= self._cycles_per_row:
            self._fold(self._held.pop(0))

    def _fold(self, values: "list[int]") -> None:
        row = self._row
        flags = values[FLAGS]
        # A spoiled cycle must not end a row: on an ESP32, writing that row would spoil the next.
        if (
            values[STEP] != row[STEP]
            or flags & ~SPOILED != row[FLAGS]
            or values[NUMBER] != row[NUMBER] + 1
        ):
            self._close()
            row = self._row
            row[FLAGS] = flags & ~SPOILED
        for place in LATEST:
            row[place] = values[place]
        for place in TOTALS:
            row[place] += values[place]
        if flags & SPOILED:
            row[SPOILED_COUNT] += 1
        else:
            for place in SOUND_SUMS:
                row[place] += values[place]
            first = row[COUNT] == row[SPOILED_COUNT]
            for place, least in EXTREMES:
                value = values[place]
                if first or value < row[least]:
                    row[least] = value
                if first or value > row[least + 1]:
                    row[least + 1] = value
        row[COUNT] += 1
        if row[COUNT] >= self._cycles_per_row:
            self._close()

    def _close(self) -> None:
        if self._row[COUNT]:
            self._finish((ROW, self._row))
            self._row = [0] * _ROW_LENGTH
