"""The spring that presses the specimens together, and all that changes its load."""

from tribo_sim.exact import Random, approach
from tribo_sim.options import Options

HAND_N_S = 400.0
_WARM_UP_S = 1200
_SOFTENING_PER_K = 35 / 100_000


class Spring:
    def __init__(self, rate_mn_per_mm: int, options: Options) -> None:
        self.load_n = 0.0
        self._gap_n = 0.0  # the load that is lacking, once the pair has lost touch
        self._cold_n_m = rate_mn_per_mm * (1 + options.spring_rate_error_ppm / 1_000_000)
        self._stiffness = 1.0  # over that when cold
        self._warm_stiffness = 1 - _SOFTENING_PER_K * options.spring_warming_mk / 1000
        self._scatter_n = options.load_scatter_mn / 1000
        self._debris_n = 0.0
        self._random = Random(options.seed, 8)
        self._wanted_n: float | None = None
        self._hand_n_s = HAND_N_S

    @property
    def moving(self) -> bool:
        return self._wanted_n is not None

    @property
    def warming_k(self) -> float:
        return (1 - self._stiffness) / _SOFTENING_PER_K

    def turn_to(self, load_n: float, rate_n_s: float = HAND_N_S) -> None:
        self._wanted_n = max(0.0, load_n)
        self._hand_n_s = rate_n_s

    def stir_debris(self) -> None:
        if self._scatter_n:
            before_n, self._debris_n = self._debris_n, self._scatter_n * self._random.normal()
            self._press(self._debris_n - before_n)

    def advance(self, duration_s: float, squeezed_m: float) -> None:
        """`squeezed_m` is how far the specimens have come towards the spring meanwhile."""
        softened = (self._stiffness - self._warm_stiffness) * duration_s / _WARM_UP_S
        relaxed_n = self.load_n * softened / self._stiffness
        self._stiffness -= softened
        self._press(squeezed_m * self._cold_n_m * self._stiffness - relaxed_n)
        if self._wanted_n is not None:
            self.load_n = approach(self.load_n, self._wanted_n, self._hand_n_s * duration_s)
            self._gap_n = 0.0
            if self.load_n == self._wanted_n:
                self._wanted_n = None

    def _press(self, more_n: float) -> None:
        if self.load_n or self._gap_n:  # nothing reaches a spring that has been released
            load_n = self.load_n - self._gap_n + more_n
            self.load_n, self._gap_n = (load_n, 0.0) if load_n > 0 else (0.0, -load_n)
