"""Watches the crank against the drive: overspeed, a dead encoder, a jam, a slipping belt."""

from micropython import const

from tribo.control import motor
from tribo.control.speed import SpeedLoop, same_frequency
from tribo.ticks import elapsed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribo.interfaces import Drive
    from tribo.measure.chain import Chain

_START_MS = const(3_000)  # for the drive to pick up and the crank to break away
_RAMP_DOWN_MS = const(30_000)  # to reach a lower speed
_RINGING_MS = const(150)  # the beam still swings after a sudden stop
_LEAST_SWING_MN = const(300)
_TURNS_WITHOUT_INDEX = const(3)
_NO_FAULT = ("", "")


def moved(travel_counts: int, since_counts: int) -> int:
    """Signed counts between two readings of the chain's travel."""
    counts = elapsed(travel_counts, since_counts)
    return counts - 0x3FFFFFFF - 1 if counts >= 0x20000000 else counts


class Motion:
    def __init__(
        self, settings: "dict[str, int]", chain: "Chain", drive: "Drive", speed: SpeedLoop
    ) -> None:
        self._settings = settings
        self._chain = chain
        self._drive = drive
        self._speed = speed
        self._high_ma = settings["motor_rated_ma"] * settings["high_current_ppm"] // 1_000_000
        self.start()

    def start(self) -> None:
        chain = self._chain
        self._starting_ms = _START_MS
        self._ceiling_mrpm = self._ramp_down_ms = 0
        self._stand_counts = self._turn_counts = self._index_counts = chain.travel_counts
        self._turn_samples = chain.samples
        self._index_pulses = chain.index_pulses
        self.standing_ms = 0
        self.slip_torque_ppm = 0  # stands in for a current that the drive does not report
        self._window_centihz = 0
        self._least_code = self._greatest_code = self._mean_codes = 0
        self._begin_slip_window()

    def follow(self, tick_ms: int) -> None:
        """Keeps `standing_ms`, and the swing of friction in that time."""
        chain = self._chain
        travel = chain.travel_counts
        if abs(moved(travel, self._stand_counts)) > chain.counts_per_turn // 400:
            self._stand_counts = travel
            self.standing_ms = 0
        else:
            self.standing_ms = min(self.standing_ms + tick_ms, 1_000_000)
        code = chain.friction_code - chain.friction.zero_code
        if self.standing_ms < _RINGING_MS:
            self._least_code = self._greatest_code = code
        self._least_code = min(self._least_code, code)
        self._greatest_code = max(self._greatest_code, code)
        if not self.standing_ms:
            self._mean_codes += (abs(code) - self._mean_codes) >> 3

    def check(self, tick_ms: int) -> "tuple[str, str]":
        """The fault and its detail, both "" when all is well. Only while the motor is enabled."""
        self._starting_ms = max(0, self._starting_ms - tick_ms)
        self._ramp_down_ms = min(self._ramp_down_ms + tick_ms, _RAMP_DOWN_MS)
        fault = self._check_turn()
        if fault is _NO_FAULT:
            fault = self._check_counts()
        if fault is _NO_FAULT and not self._starting_ms:
            fault = self._check_standing() if self.standing_ms else self._check_slip(tick_ms)
        if self._starting_ms or self.standing_ms > _RINGING_MS:
            self._begin_slip_window()
        return fault

    def _check_turn(self) -> "tuple[str, str]":
        chain = self._chain
        counts = moved(chain.travel_counts, self._turn_counts)
        if counts < -chain.counts_per_turn // 4:
            return "encoder-dead", "It counts backwards: check motor phases or recalibrate."
        return _NO_FAULT if counts < chain.counts_per_turn else self._check_speed(counts)

    def _check_speed(self, counts: int) -> "tuple[str, str]":
        chain = self._chain
        samples = elapsed(chain.samples, self._turn_samples)
        speed_mrpm = counts * chain.rate_sps * 60_000 // (samples * chain.counts_per_turn)
        self._turn_counts, self._turn_samples = chain.travel_counts, chain.samples
        # After a step down the ceiling follows the falling speed, for a limited time.
        target_mrpm = self._speed.target_mrpm
        if target_mrpm >= self._ceiling_mrpm or self._ramp_down_ms == _RAMP_DOWN_MS:
            self._ceiling_mrpm = target_mrpm
            self._ramp_down_ms = 0
        allowed_ppm = 1_000_000 + self._settings["overspeed_ppm"]
        if speed_mrpm * 1_000_000 > self._ceiling_mrpm * allowed_ppm:
            return "overspeed", "%d rpm for a target of %d." % (
                speed_mrpm // 1000,
                target_mrpm // 1000,
            )
        self._ceiling_mrpm = max(target_mrpm, min(self._ceiling_mrpm, speed_mrpm))
        return _NO_FAULT

    def _check_counts(self) -> "tuple[str, str]":
        chain = self._chain
        if chain.miscounted:
            return "encoder-dead", "A wrong count between index pulses."
        if chain.index_pulses != self._index_pulses:
            self._index_pulses, self._index_counts = chain.index_pulses, chain.travel_counts
        turns = moved(chain.travel_counts, self._index_counts) // chain.counts_per_turn
        if turns >= _TURNS_WITHOUT_INDEX:
            return "encoder-dead", "No index pulse."
        return _NO_FAULT

    def _check_standing(self) -> "tuple[str, str]":
        drive = self._drive
        if self.standing_ms < self._settings["stall_ms"]:
            return _NO_FAULT
        swing = max(self._mean_codes // 3, self._chain.friction.codes(_LEAST_SWING_MN))
        if self._least_code < -swing and self._greatest_code > swing:
            return "encoder-dead", "No counts, but the friction still alternates."
        if drive.current_ma > self._high_ma:
            # At a low frequency a motor has little torque, and drag alone can stall it.
            weak = 4 * drive.output_centihz < self._settings["motor_rated_centihz"]
            cause = "A jam or motor-overload: it" if weak else "The motor"
            return "jam", "%s draws %d mA." % (cause, drive.current_ma)
        if drive.output_centihz == 0:
            return "vfd-trip", "No output: a drive trip, or its enable is open."
        # Wait for as long as a slow turn takes: a moving slider would have reversed by then.
        if self.standing_ms < self._settings["stall_ms"] + 60_000_000 // self._speed.target_mrpm:
            return _NO_FAULT
        if drive.current_ma < 0:
            return "jam", "A jam or belt-slip: no current reading tells which."
        return "belt-slip", "The crank stands while the motor turns."

    def _begin_slip_window(self) -> None:
        self._window_counts = self._chain.travel_counts
        self._window_samples = self._chain.samples
        self._window_ms = self._window_ticks = self._window_codes = 0

    def _check_slip(self, tick_ms: int) -> "tuple[str, str]":
        """Over each turn's worth of time with a steady frequency and no high current."""
        chain, drive = self._chain, self._drive
        centihz = (
            self._settings["motor_rated_centihz"] if drive.fixed_speed else drive.output_centihz
        )
        steady = centihz > 0 and same_frequency(centihz, self._window_centihz)
        if not steady or drive.current_ma > self._high_ma:
            self._window_centihz = centihz
            self._begin_slip_window()
            return _NO_FAULT
        self._window_ms += tick_ms
        self._window_ticks += 1
        self._window_codes += abs(chain.friction_code - chain.friction.zero_code) >> 4
        if self._window_ms < max(1000, 60_000_000 // self._speed.target_mrpm):
            return _NO_FAULT
        return self._judge_slip(centihz)

    def _judge_slip(self, centihz: int) -> "tuple[str, str]":
        chain, drive, settings = self._chain, self._drive, self._settings
        friction_nn = 16 * self._window_codes * abs(chain.friction.nn_per_code)
        energy_uj = friction_nn * 2 * settings["stroke_um"] // (self._window_ticks * 10**9)
        expected_mrpm = motor.crank_mrpm(settings, centihz, motor.torque_ppm(settings, energy_uj))
        counts = moved(chain.travel_counts, self._window_counts)
        samples = elapsed(chain.samples, self._window_samples) or 1
        speed_mrpm = counts * chain.rate_sps * 60_000 // (samples * chain.counts_per_turn)
        self._begin_slip_window()
        slip_torque_ppm = motor.torque_from_slip_ppm(settings, centihz, speed_mrpm)
        if drive.current_ma < 0:
            self.slip_torque_ppm = slip_torque_ppm
        excess_ppm = (expected_mrpm - speed_mrpm) * 1_000_000 // motor.field_mrpm(settings, centihz)
        if excess_ppm <= settings["belt_slip_excess_ppm"]:
            return _NO_FAULT
        if drive.current_ma < 0:
            return "belt-slip", "Belt-slip or motor-overload: no current reading tells which."
        # At a low frequency, drag that the gauge cannot feel slows the motor itself this much.
        if slip_torque_ppm < settings["high_current_ppm"] * 3 // 2:
            return "belt-slip", "Belt-slip or motor-overload: it draws %d mA." % drive.current_ma
        return "belt-slip", "%d points more slip than expected." % (excess_ppm // 10_000)
