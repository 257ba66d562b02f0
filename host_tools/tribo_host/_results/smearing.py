"""How far an HX711's filter makes the results read low, at most. The board does not correct it.

The worst case is taken: friction that reverses at once, the slowest chip that the manual allows,
and a filter that is the plain mean of four readings, each of which is then held for one period.
"""

from dataclasses import dataclass

import numpy as np

from tribo_host._languages import msg, tr

SLOWEST_SPS = 75
_STEPS = 3600  # of a turn
_MOST_PCT = {"mu": 1, "energy": 2, "life": 15}  # beyond these it is worth a warning


@dataclass(frozen=True)
class Smearing:
    """Shares of the reading."""

    mu: float
    energy: float
    life: float  # by which the bearings' reads long

    def in_words(self) -> str:
        """Empty where each is small."""
        percent = {name: round(100 * getattr(self, name)) for name in _MOST_PCT}
        words = {
            "mu": msg("µ may read {percent} % low"),
            "energy": msg("energy and power may read {percent} % low"),
            "life": msg("bearing life may read {percent} % long"),
        }
        large = [name for name, most in _MOST_PCT.items() if percent[name] > most]
        return "; ".join(tr(words[name], percent=percent[name]) for name in large)


def smearing(rpm: float, settings: dict[str, int], late_periods: float = 0) -> Smearing:
    """`late_periods`: by how much the filter's true delay may differ from two periods."""
    angle = (np.arange(_STEPS) + 0.5) * 2 * np.pi / _STEPS
    slant = np.sin(angle) * settings.get("stroke_um", 0) / 2 / (settings.get("rod_um") or np.inf)
    secant = 1 / np.sqrt(1 - np.minimum(slant**2, 0.25))
    speed = np.sin(angle) + slant * np.cos(angle) * secant
    force = np.sign(speed)
    periods = np.arange(_STEPS // 2 + 1) * rpm / 60 / SLOWEST_SPS  # each harmonic's, in a reading
    response = (
        np.sinc(4 * periods) * np.sinc(periods) * np.exp(-2j * np.pi * periods * late_periods)
    )
    read = np.fft.irfft(np.fft.rfft(force) * response, _STEPS)
    position = np.cumsum(speed)
    middle = np.abs(position / position.max() - 0.5) < 0.25
    return Smearing(
        mu=float(np.sum((force * speed)[middle]) / np.sum((read * speed)[middle]) - 1),
        energy=float(np.sum(force * speed) / np.sum(read * speed) - 1),
        life=float(np.sum(secant**3) / np.sum(np.abs(read * secant) ** 3) - 1),
    )
