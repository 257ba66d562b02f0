"""Works the firmware on the emulated Pico through its link and buttons, in emulated time."""

from tests.support.emulator.pico import Pico
from tests.support.emulator.wiring import Wiring
from tribo.link import frames
from tribo.store.codec import cycles_in
from tribo.store.document import encode, from_json, to_json
from tribo_host._config.boards import BOARDS
from tribo_host._install.build import firmware_files
from tribo_host._link.client import _Exchange
from tribo_sim.machine import Machine
from tribo_sim.options import Options

# A quick drive and a light flywheel: an emulated second costs half a minute.
QUICK_RIG = Options(mu_ppm=180_000, ramp_ms=200, inertia_g_cm2=400_000)
FULL_SPEED = {"name": "full", "steps": [{"load_mn": 800_000, "speed_mrpm": 206_000, "cycles": 999}]}


def powered_on(config, held=None):
    """A calibrated rig with the build on it, and the files that it `held` before."""
    files = firmware_files(BOARDS["pico"], config)
    files["calibration.dat"] = encode(Machine(config, QUICK_RIG).true_calibration())
    pico = Pico(files | (held or {}))
    wiring = Wiring(pico, config, QUICK_RIG)
    pico.run_until(lambda: pico.usb.connected)
    return pico, Operator(pico, wiring)


class Operator:
    def __init__(self, pico, wiring):
        self._pico, self.wiring = pico, wiring
        self._sequence = 0
        self._run_id = self._last_cycle = 0
        self.cycles = []

    def call(self, command, **arguments):
        self._sequence += 1
        exchange = _Exchange(self._sequence, to_json({"command": command, **arguments}))
        while exchange.reply is None:
            if exchange.send_now:
                self._pico.usb.send(exchange.next_frame())
            line = self._pico.read_until(b"\n", 20_000).strip()
            frame = frames.decode(line)
            assert frame or not line, f"the board says {line + self._pico.usb.received}"
            if frame:
                exchange.take(*frame)
        text, _, data = exchange.reply.partition(b"\n")
        reply = from_json(text)
        assert "refused" not in reply, reply
        return reply | {"data": data}

    def press(self, button, hold_ms=60):
        self.wiring.hold_button(button, True)
        self._pico.run_ms(hold_ms)
        self.wiring.hold_button(button, False)

    def start_test(self, recipe=FULL_SPEED):
        """From idle until run-enable is high."""
        self.arm(recipe)
        self.start(recipe["steps"][0]["load_mn"] / 1000)

    def arm(self, recipe):
        self.call("arm", recipe=recipe)
        self._pico.run_ms(1000)  # the zero takes a second
        end_ms = self._pico.now_ms + 2000 * self._pico.slowdown  # a reply may wait for a new screen
        while (status := self.call("status"))["state"] != "loading":
            assert self._pico.now_ms < end_ms, status
            self._pico.run_ms(100)

    def start(self, load_n):
        self.wiring.machine.spring.turn_to(load_n, 1e5)
        self._pico.run_ms(120 + 150 * self.wiring.machine.has_hx711s)
        self.take_cycles()
        self.press("start")
        self._pico.run_until(lambda: self.wiring.machine.run_enable, 5000)

    def take_cycles(self):
        reply = self.call("live", run=self._run_id, after=self._last_cycle)
        self.cycles += cycles_in(reply["data"])
        if self.cycles:
            self._run_id, self._last_cycle = reply["run"], self.cycles[-1].number

    def wait_for_cycles(self, count):
        while len(self.cycles) < count:
            assert self.wiring.machine.run_enable, self.call("status")
            self._pico.run_ms(500)
            self.take_cycles()

    def follow(self):
        """One poll, as `tribo collect --follow` makes every 2 s. Returns the status."""
        status = self.call("status")
        self.take_cycles()
        return status

    def follow_for(self, seconds, every_s=2):
        """Returns the last status."""
        began_ms = self._pico.now_ms
        for second in range(every_s, seconds + 1, every_s):
            status = self.follow()
            self._pico.run_ms(began_ms + 1000 * second - self._pico.now_ms)
        return status

    def follow_through_an_erase(self, erase_ms):
        """To the next checkpoint, whose first erase takes this long. Returns the cycles so far."""
        pico = self._pico
        pico.next_erase_ms = erase_ms
        end_ms = pico.now_ms + 12_000
        while pico.next_erase_ms:
            assert pico.now_ms < end_ms, "no checkpoint was written"
            pico.run_ms(500)
            self.take_cycles()
        return len(self.cycles)
