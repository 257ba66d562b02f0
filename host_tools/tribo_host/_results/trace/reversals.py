"""Where the slider turns, told from the friction alone: it changes sides there, or dips."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tribo_host._files.cells import Floats
from tribo_host._results.scatter import robust_sd

_NOISE_SIGMAS = 4
_BAND = 0.1  # of half the swing, about its centre: a force in there belongs to no stroke
_RINGING = 0.2  # of a usual stroke: a shorter visit to the other side is no stroke
_CYCLES_A_BLOCK = 3  # over which the centre is followed
_DIP = 0.6  # of the force's level
_LEAST_DIPS = 3
_OFF_BEAT = 0.08  # of a stroke
_ON_THE_BEAT = 0.75  # of the dips
_MOST_MISSED = 3  # reversals for each one that is seen


@dataclass(frozen=True, eq=False)
class Turns:
    """Stroke n runs from sample `first[n]` to `last[n]`, which may be fractions."""

    first: Floats
    last: Floats
    forwards: NDArray[np.bool_]
    swing_n: float  # half the difference between the two directions
    centre_n: float | None  # None for a magnitude
    lingering: float  # the share of the strokes' time that the force spends between its levels
    leeway: float = 0.05  # by which a stroke at an end of the recording may differ, and be whole


def changes_of_side(force: Floats) -> Turns | None:
    """The first stroke and the last are cut off by the ends of the recording."""
    # First differences miss a square wave, and third ones a sine.
    noise = min(robust_sd(np.diff(force)) / np.sqrt(2), robust_sd(np.diff(force, 3)) / np.sqrt(20))
    low, high = np.quantile(force, (0.005, 0.995))
    centre, band = (low + high) / 2, max(_BAND * (high - low) / 2, _NOISE_SIGMAS * noise)
    above, below = force[force > centre + band], force[force < centre - band]
    if not (len(above) and len(below)):
        return None
    high, low = float(np.median(above)), float(np.median(below))
    centre, swing = (high + low) / 2, (high - low) / 2
    band = max(_BAND * swing, min(_NOISE_SIGMAS * noise, swing / 2))
    first, last, forwards = _visits(force - centre, band)
    if len(first) > 4 * _CYCLES_A_BLOCK:  # the gauge may drift, even by more than the friction
        block = round(2 * _CYCLES_A_BLOCK * np.median(np.diff(first)))
        force = force - _centres(force, block, swing) + centre
        first, last, forwards = _visits(force - centre, band)
    if len(first) < 2:
        return None
    inside = np.abs(force[int(first[1]) : int(last[-2]) + 2] - centre) < swing / 2
    return Turns(first, last, forwards, swing, centre, float(inside.mean()) if len(inside) else 0)


def _centres(force: Floats, block: int, swing: float) -> Floats:
    blocks = force[: len(force) // block * block].reshape(-1, min(block, len(force)))
    low, high = np.quantile(blocks, (0.15, 0.85), axis=1)
    at_sides = [np.abs(blocks - side[:, None]) < (high - low)[:, None] / 4 for side in (low, high)]
    sliding = (high - low > swing / 2) & (np.minimum(*np.mean(at_sides, axis=2)) > 0.25)
    if not sliding.any():
        return np.full(len(force), np.median(low + high) / 2)
    middles = (np.flatnonzero(sliding) + 0.5) * block
    return np.asarray(np.interp(np.arange(len(force)), middles, (low + high)[sliding] / 2))


def _visits(force: Floats, band: float) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """Stretches on one side of the band, from where the force leaves it to where it comes back."""
    rows = np.flatnonzero(np.abs(force) > band)
    for _ in range(2):
        starts = np.flatnonzero(np.diff(np.sign(force[rows]), prepend=0))
        sizes = np.diff(starts, append=len(rows))
        if len(sizes) < 3:
            break
        # Ringing may outnumber the strokes, and pauses outlast them.
        brief = sizes < _RINGING * np.quantile(sizes[1:-1], 0.8, method="lower")
        brief[[0, -1]] = False
        if not brief.any():
            break
        rows = rows[~np.repeat(brief, sizes)]
    starts = np.flatnonzero(np.diff(np.sign(force[rows]), prepend=0))
    first, last = rows[starts], rows[np.append(starts[1:], len(rows)) - 1][: len(starts)]
    return (
        first - _towards_zero(force, first, -1),
        last + _towards_zero(force, last, 1),
        force[first] > 0,
    )


def _towards_zero(force: Floats, rows: NDArray[np.intp], step: int) -> Floats:
    """How far beyond these samples the force would reach zero, up to the next one."""
    fall = force[rows] - force.take(rows + step, mode="clip")
    part = np.divide(force[rows], fall, out=np.zeros(len(rows)), where=fall != 0)
    return np.clip(part, 0, 1)


def dips(force: Floats) -> Turns | None:
    """Of a magnitude. A reversal that fell between two samples is put in by the others' beat."""
    force = np.abs(force)
    block = min(max(len(force) // 20, 50), len(force))
    levels = np.quantile(force[: len(force) // block * block].reshape(-1, block), 0.7, axis=1)
    level = np.repeat(levels, block).take(np.arange(len(force)), mode="clip")
    low = (force < _DIP * level) | (level < 0.15 * levels.max())
    edges = np.flatnonzero(np.diff(low, prepend=False, append=False))
    begins, ends = edges[::2], edges[1::2] - 1
    noise = robust_sd(np.diff(force)) / np.sqrt(2)
    if len(begins) < _LEAST_DIPS or _NOISE_SIGMAS * noise > (1 - _DIP) * levels.max():
        return None
    beat = np.quantile(np.diff(begins), 0.75)
    apart = begins[1:] - ends[:-1] > _RINGING * beat  # noise may split one dip
    begins, ends = begins[np.append(True, apart)], ends[np.append(apart, True)]
    brief = np.median(ends - begins) / 2 + 1
    if len(begins) < _LEAST_DIPS:
        return None
    # A long dip is a rest: one stroke ends at its start, and the next begins at its end.
    middles = (begins + ends) / 2
    first, last = np.maximum(middles, ends - brief)[:-1], np.minimum(middles, begins + brief)[1:]
    lengths = last - first
    beat = np.median(lengths[lengths < 1.5 * np.quantile(lengths, 0.2)])
    parts = np.rint(lengths / beat).clip(1).astype(int)
    on_the_beat = np.abs(lengths - parts * beat) <= _OFF_BEAT * beat + 1
    if on_the_beat.mean() < _ON_THE_BEAT or parts[on_the_beat].mean() > _MOST_MISSED:
        return None
    parts[~on_the_beat] = 1
    place = np.arange(parts.sum()) - np.repeat(np.cumsum(parts) - parts, parts)
    length = np.repeat(lengths / parts, parts)
    first = np.repeat(first, parts) + place * length
    lingering = float(np.median(ends - begins + 1) / beat)
    return Turns(
        first, first + length, np.arange(len(first)) % 2 == 0, levels.max(), None, lingering
    )
