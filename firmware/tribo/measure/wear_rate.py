"""The rate of wear over the later part of a line, once it is clear of the noise."""

from micropython import const

_FITTED_BLOCKS = const(8)
_FIRST_BLOCK_CYCLES = const(4)
_LONGEST_BLOCK_CYCLES = const(4096)
_CLEAR_OF_NOISE = const(5)  # standard errors


class WearRate:
    def __init__(self) -> None:
        self.rate_fm = 0  # a cycle; 0 while it is unknown
        self._blocks: list[int] = []  # sums of travel, from the first: that keeps them small
        self._first_nm = 0
        self._block_cycles = _FIRST_BLOCK_CYCLES
        self._block_sum = self._block_count = 0

    def add(self, travel_nm: int) -> None:
        """Unsmoothed, or its scatter would seem smaller than it is."""
        self._first_nm = self._first_nm or travel_nm
        self._block_sum += travel_nm - self._first_nm
        self._block_count += 1
        if self._block_count == self._block_cycles:
            self._end_block()

    def _end_block(self) -> None:
        """Blocks double in length as the run grows, so the fit covers its last half or more."""
        blocks = self._blocks
        blocks.append(self._block_sum)
        self._block_sum = self._block_count = 0
        if len(blocks) == 2 * _FITTED_BLOCKS:
            if self._block_cycles < _LONGEST_BLOCK_CYCLES:
                self._block_cycles *= 2
                blocks = [blocks[i] + blocks[i + 1] for i in range(0, len(blocks), 2)]
            else:
                blocks = blocks[_FITTED_BLOCKS:]
            self._blocks = blocks
        if len(blocks) >= _FITTED_BLOCKS:
            self.rate_fm = _clear_slope_ppm(blocks[-_FITTED_BLOCKS:]) // self._block_cycles**2


def _clear_slope_ppm(values: "list[int]") -> int:
    """The least-squares rise per place, or 0 unless it is positive and clear of the scatter."""
    count = len(values)
    xx = xy = yy = 0
    total = sum(values)
    for place in range(count):
        x = 2 * place - count + 1
        y = values[place] * count - total
        xx += x * x
        xy += x * y
        yy += y * y
    if xy <= 0 or xy * xy * (count - 2) <= _CLEAR_OF_NOISE**2 * (xx * yy - xy * xy):
        return 0
    return 2_000_000 * xy // (xx * count)
