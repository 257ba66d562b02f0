"""Everything outside the controller board: plant, sensors, converter, drive and stop circuit."""

from tribo_sim.chips import ads131m02, hx711
from tribo_sim.chips.ads1115 import Ads1115
from tribo_sim.chips.inverter import Contactor, Inverter
from tribo_sim.chips.modbus_drive import ModbusDrive
from tribo_sim.chips.profile_drive import drive_for
from tribo_sim.chips.ssd1306 import Ssd1306
from tribo_sim.clock import Clock
from tribo_sim.options import Options
from tribo_sim.plant.encoder import Encoder
from tribo_sim.plant.gauges import FRICTION, LOAD, Gauges
from tribo_sim.plant.interference import Impulses
from tribo_sim.plant.mechanism import Mechanism
from tribo_sim.plant.sensors import Sensors

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    # The converter's results, the encoder's count at each, which of them passed the index (or
    # -1), and when the first one was ready.
    Listener = Callable[[list[tuple[int, int]], list[int], int, int], None]

_LONGEST_BLOCK_US = 12_000  # load, wear and the drive's frequency are held for a block


class Machine:
    def __init__(self, config: "dict[str, Any]", options: Options) -> None:
        settings = config["rig"]
        self.clock = Clock(self._follow)
        self.mechanism = Mechanism(settings, options)
        self.motor, self.contact = self.mechanism.motor, self.mechanism.contact
        self.spring = self.mechanism.spring
        self.has_hx711s = config.get("converter") == "hx711"
        scale = settings["bridge_nn_per_code"]
        code_v = hx711.CODE_V if self.has_hx711s else ads131m02.CODE_V
        self.gauges = Gauges(scale, code_v, self.mechanism.track_slope, options)
        self._impulses = Impulses(scale, options)
        self.encoder = Encoder(settings["counts_per_turn"], options)
        self.converter: Any = (
            hx711.Hx711Modules(options, self._impulses)
            if self.has_hx711s
            else ads131m02.Ads131m02(options)
        )
        self.sensors: Sensors | None = None
        self.inputs_converter: Ads1115 | None = None
        if "inputs" in config:
            self.sensors = Sensors(config["inputs"], self.mechanism, options)
            address = config["inputs"]["address"]
            self.inputs_converter = Ads1115(address, self.sensors.volts, self.clock, options)
        self.display = Ssd1306()
        self.drive: ModbusDrive | None = None
        self.supply: Contactor | Inverter = Contactor(self.motor.rated_hz)
        profile = config["drive"]
        if profile["kind"] != "contactor":
            self.supply = Inverter(self.motor.rated_hz, options.ramp_ms)
            self.drive = drive_for(profile, self.supply, self.motor)
        self.estop_pressed = False
        self.guard_open = False
        self.relay_latched = True  # the stop relay; once dropped it needs its reset button
        self.run_enable = False
        self.isolated = False  # at the mains switch
        self.listener: Listener | None = None
        self._time_us = 0  # of the latest conversion

    @property
    def chain_closed(self) -> bool:
        return self.relay_latched and self.run_enable

    def true_calibration(self) -> "dict[str, dict[str, int]]":
        encoder = self.encoder
        return {
            "friction": self.gauges.calibration(FRICTION),
            "load": self.gauges.calibration(LOAD),
            "encoder": {"direction": encoder.direction, "index_counts": encoder.index_counts},
        }

    def _follow(self, time_us: int) -> None:
        """The plant steps once per conversion period, a block of steps at a time."""
        while time_us - self._time_us >= self.converter.period_us:
            step_us = self.converter.period_us
            steps = max(1, min(time_us - self._time_us, _LONGEST_BLOCK_US) // step_us)
            first_us = self._time_us + step_us
            self._time_us += steps * step_us
            if self.drive:
                self.drive.watch_bus(self._time_us)
            self.supply.advance(steps * step_us, self.chain_closed)
            if self.isolated:
                self.supply.output_hz = 0.0
            self.motor.supply_hz = self.supply.output_hz
            forces_n, angles = self.mechanism.advance(steps, step_us)
            self.encoder.stray_pulses += self._impulses.stray_pulses(steps * step_us)
            counts, index_at = self.encoder.follow(angles)
            friction_v, load_v = self.gauges.sense(forces_n, self.spring.load_n, step_us)
            samples = self.converter.convert(friction_v, load_v)
            if not self.has_hx711s:  # those spoil their own, far fewer results
                self._impulses.add_spikes(samples, step_us)
            if self.sensors:
                self.sensors.advance(steps * step_us / 1_000_000)
            if self.listener:
                self.listener(samples, counts, index_at, first_us)
            else:
                self.converter.store(samples)
