"""The slider's motion under the sensor's noise: how long the stroke is, and where it turns."""

import numpy as np
from numpy.typing import NDArray

from tribo_host._files.cells import Floats

Indices = NDArray[np.intp]

_FAMILY_STROKES = 6  # three cycles of a size make it the stroke, and not an approach
_MOST_APPROACHES = 8


def noise_level(position: Floats) -> float:
    """One standard deviation. Fourth differences keep the noise and lose the motion."""
    if len(position) < 5:
        return 0.0
    scatter = np.median(np.abs(np.diff(position, 4))) / (0.6745 * np.sqrt(70))
    # A sensor that flickers by one count mostly stands still, which hides it from that median.
    count = _least_step(position)
    flickers = np.median(np.abs(np.diff(position[_turning_points(position)]))) < 1.5 * count
    return float(max(scatter, count / np.sqrt(12) if flickers else 0))


def _least_step(position: Floats) -> float:
    steps = np.abs(np.diff(position))
    return float(np.min(steps[steps > 0], initial=np.ptp(position)))


def glitches(position: Floats) -> Indices:
    """Single samples that leap away and straight back, far beyond any step around them."""
    if len(position) < 20:
        return np.empty(0, np.intp)
    calm = np.median([position[:-2], position[1:-1], position[2:]], axis=0)
    leaps = np.abs(position[1:-1] - calm)
    steps = np.abs(np.diff(position))
    # The tip of a sharp reversal also stands out, but no more than the steps that lead to it.
    around = np.maximum(np.append(0, steps[:-2]), np.append(steps[2:], 0))
    usual = max(np.quantile(steps, 0.95), np.ptp(calm) / 50)
    return np.flatnonzero(leaps > 5 * np.maximum(around, usual)) + 1


def _turning_points(position: Floats) -> Indices:
    """Every local extreme, with the first sample and the last."""
    moving = np.flatnonzero(np.diff(position))
    signs = np.sign(position[moving + 1] - position[moving])
    return np.concatenate([[0], moving[1:][signs[1:] != signs[:-1]], [len(position) - 1]])


def _swings(position: Floats) -> Floats:
    """The size of every move, by rainflow counting, which a wiggle on the way does not split."""
    swings: list[float] = []
    stack: list[float] = []
    for point in position[_turning_points(position)].tolist():
        stack.append(point)
        while len(stack) >= 4:
            inner = abs(stack[-2] - stack[-3])
            if inner > abs(stack[-1] - stack[-2]) or inner > abs(stack[-3] - stack[-4]):
                break
            swings += (inner, inner)
            del stack[-3:-1]
    return np.sort(np.concatenate([swings, np.abs(np.diff(stack))]))[::-1]


def typical_stroke(position: Floats, noise: float) -> float:
    """The largest size of move that repeats; in a very short trace, the largest of all."""
    swings = _swings(position)
    floor = 15 * noise
    for largest in swings[: _MOST_APPROACHES + 1]:
        family = swings[(swings <= largest) & (swings > 0.7 * largest)]
        if len(family) >= _FAMILY_STROKES and largest > floor:
            return float(np.median(family))
    return float(swings[0])


def reversals(position: Floats, least_move: float) -> Indices:
    """Low and high ends in turn, each at least `least_move` from the next."""
    points = _turning_points(position)
    ends: list[int] = []
    low = high = (float(position[0]), 0)
    direction = 0
    for point in zip(position[points].tolist(), points.tolist(), strict=True):
        low, high = min(low, point), max(high, point)
        if direction <= 0 and point[0] - low[0] >= least_move:
            ends.append(low[1])
            direction, high = 1, point
        elif direction >= 0 and high[0] - point[0] >= least_move:
            ends.append(high[1])
            direction, low = -1, point
    return np.array([*ends, (high if direction > 0 else low)[1]], dtype=np.intp)


def smoothing_samples(position: Floats, ends: Indices) -> int:
    """An odd window of a third of the time that the middle half of a fast stroke takes."""
    counts = []
    for start, stop in zip(ends[:-1][:200], ends[1:][:200], strict=True):
        along = (position[start:stop] - position[start]) / (position[stop] - position[start])
        counts.append(np.count_nonzero(np.abs(along - 0.5) < 0.25))
    return min(int(np.quantile(counts, 0.25)) // 3, 501) | 1


def smoothed(position: Floats, window: int) -> Floats:
    """A running parabola (Savitzky-Golay), which keeps the height of a rounded reversal."""
    half = window // 2
    basis = np.vander(np.linspace(-1, 1, window), 3)
    fit = basis @ np.linalg.pinv(basis)
    inner = np.convolve(position, fit[half], "valid")
    return np.concatenate(
        [fit[:half] @ position[:window], inner, fit[half + 1 :] @ position[-window:]]
    )


def one_way(stroke: Floats) -> Floats:
    """A stroke without its small steps back, which would count as path and lower every mu."""
    if stroke[-1] < stroke[0]:
        return -one_way(-stroke)
    ahead, behind = np.maximum.accumulate(stroke), np.minimum.accumulate(stroke[::-1])[::-1]
    even: Floats = np.clip((ahead + behind) / 2, stroke[0], stroke[-1])
    even[[0, -1]] = stroke[[0, -1]]
    return even
