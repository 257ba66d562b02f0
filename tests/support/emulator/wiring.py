"""The simulator's plant and chips, attached to the emulated chip's pins and buses."""

from rp2040py.gpio_pin import GPIOPinState

from tribo_sim.chips.hx711 import NONE
from tribo_sim.machine import Machine

_HIGH = GPIOPinState.HIGH
_FRAME_BITS = 96
_GRAY = ((0, 0), (1, 0), (1, 1), (0, 1))  # A leads
_I2C_BYTE_NS = 22_504  # nine clocks at 400 kHz
_DRIVE_DELAY_NS = 6_000_000


def loop_back(pin):
    """On silicon an output pad can be read; rp2040py keeps the two directions apart."""
    pin.add_listener(lambda level, _: pin.set_input_value(level == _HIGH))


class ConverterPins:
    """SPI mode 1: DOUT changes on the rising edge, and DIN is taken on the falling one."""

    def __init__(self, gpio, pins, begin_frame, end_frame):
        self._begin_frame, self._end_frame = begin_frame, end_frame
        self._din, self._dout = gpio[pins["converter_din"]], gpio[pins["converter_dout"]]
        self._drdy = gpio[pins["converter_drdy"]]
        self._drdy.set_input_value(True)
        self._selected = False
        self._bits = self._sent = self._reply = 0
        gpio[pins["converter_cs"]].add_listener(self._select)
        gpio[pins["converter_sck"]].add_listener(self._clock)
        loop_back(self._din)

    def show_ready(self, ready):
        """A new result pulses DRDY high first, even if the last one was not read."""
        self._drdy.set_input_value(not ready)

    def _select(self, level, _):
        was_selected, self._selected = self._selected, level == GPIOPinState.LOW
        if self._selected:
            self._bits = self._sent = 0
        elif was_selected and self._bits:
            self._end_frame(self._sent.to_bytes(12, "big") if self._bits == _FRAME_BITS else None)

    def _clock(self, level, before):
        if not self._selected:
            return
        if level == _HIGH:
            if not self._bits:
                self._reply = int.from_bytes(self._begin_frame(), "big")
            self._bits += 1
            assert self._bits <= _FRAME_BITS, "more than 96 clocks under one CS low"
            self._dout.set_input_value(bool(self._reply >> (_FRAME_BITS - self._bits) & 1))
        elif before == _HIGH:
            self._sent = self._sent << 1 | self._din.output_value


class Hx711Pins:
    """The chip's model refuses a pulse that is too long or too short."""

    def __init__(self, gpio, pins, bridge, chip, now_ns):
        self.given, self.longest_pulse_ns = [], 0
        self._chip, self._now_ns, self._rose_ns = chip, now_ns, None
        self._dout = gpio[pins[f"{bridge}_dout"]]
        self._dout.set_input_value(True)
        gpio[pins[f"{bridge}_sck"]].add_listener(self._clock)

    def give(self, word):
        if word != NONE:
            self._chip.store(word)
            self.given.append(word)
            self._dout.set_input_value(bool(self._chip.dout()))

    def _clock(self, level, _):
        if level == _HIGH:
            self._rose_ns = self._now_ns()
        elif self._rose_ns is not None:
            high_ns, self._rose_ns = round(self._now_ns() - self._rose_ns), None
            self.longest_pulse_ns = max(self.longest_pulse_ns, high_ns)
            self._chip.pulse(high_ns)
            self._dout.set_input_value(bool(self._chip.dout()))


class EncoderPins:
    def __init__(self, gpio, pins):
        self.count = 0
        self._a, self._b = gpio[pins["encoder_a"]], gpio[pins["encoder_b"]]
        self.index = gpio[pins["encoder_index"]]
        self.index.set_input_value(False)
        self.step(0)
        loop_back(gpio[pins["index_echo"]])

    def step(self, counts):
        self.count += counts
        a, b = _GRAY[self.count & 3]
        self._a.set_input_value(bool(a))
        self._b.set_input_value(bool(b))


class Wiring:
    """`delivered` lists what the converter and the encoder gave: (frame, count, index passed)."""

    def __init__(self, pico, config, options):
        self.machine = Machine(config, options)
        self.delivered = []
        self._clock, self._gpio, self._pins = pico.clock, pico.chip.gpio, config["pins"]
        self.hx711s = []
        if self.machine.has_hx711s:
            self._attach_hx711s(pico)
        else:
            self._converter = ConverterPins(self._gpio, self._pins, self._shift_out, self._obey)
        self._encoder = EncoderPins(self._gpio, self._pins)
        self._encoder.step(self.machine.encoder.count)
        self._attach_i2c(pico.chip.i2c[self._pins["display_sda"] >> 1 & 1])
        self._attach_drive(pico.chip.uart[0], config["drive"]["baud"])
        for role in ("estop", "guard"):
            self.pin(role).set_input_value(False)
        self.pin("run_enable").add_listener(
            lambda level, _: setattr(self.machine, "run_enable", level == _HIGH)
        )
        self._coming = ([], self._encoder.count, False)
        self._at_conversion = (self._encoder.count, False)
        self._edges_left = self._edge_ns = 0
        self.machine.listener = self._plan
        self._edge = self._clock.create_alarm(self._turn)
        self._conversion = self._clock.create_alarm(self._convert)
        self._ready = self._clock.create_alarm(lambda: self._converter.show_ready(True))
        self._convert()

    def pin(self, role):
        return self._gpio[self._pins[role]]

    def hold_button(self, name, down):
        self.pin(f"button_{name}").set_input_value(not down)

    def _plan(self, samples, counts, index_at, _):
        self._coming = (samples, counts[-1], index_at >= 0)

    def _convert(self):
        """The plant runs one period ahead, so that the encoder's edges can be spread over it."""
        samples, *self._at_conversion = self._coming
        self._encoder.index.set_input_value(False)
        if self.hx711s:
            for pins, word in zip(self.hx711s, samples[0] if samples else (), strict=False):
                pins.give(word)
        elif samples:
            self.machine.converter.store(samples)
            self._converter.show_ready(False)
            self._ready.schedule(2000)
        period_ns = 1000 * self.machine.converter.period_us
        self.machine.clock.spend(self.machine.converter.period_us)
        self._edges_left = self._coming[1] - self._encoder.count
        self._edge_ns = period_ns // (abs(self._edges_left) + 1) // 8 * 8
        self._edge.schedule(self._edge_ns)
        self._conversion.schedule(period_ns)

    def _turn(self):
        if self._edges_left:
            step = 1 if self._edges_left > 0 else -1
            self._edges_left -= step
            self._encoder.step(step)
            self._encoder.index.set_input_value(self._coming[2] and not self._edges_left)
            self._edge.schedule(self._edge_ns)

    def _shift_out(self):
        frame = self.machine.converter.exchange(bytes(12), int(self._clock.micros))
        self.delivered.append((frame, *self._at_conversion))
        return frame

    def _obey(self, sent):
        if sent and any(sent):
            self.machine.converter._obey(sent, int(self._clock.micros))
        self._converter.show_ready(bool(self.machine.converter.fifo))

    def _attach_hx711s(self, pico):
        for bridge, chip in zip(("friction", "load"), self.machine.converter.chips, strict=True):
            self.hx711s.append(
                Hx711Pins(self._gpio, self._pins, bridge, chip, lambda: self._clock.nanos)
            )
        latch = self.pin("count_latch")
        loop_back(latch)
        pico.pio_is_busy = lambda: latch.output_value

    def _attach_i2c(self, bus):
        fitted = filter(None, (self.machine.display, self.machine.inputs_converter))
        devices, chosen = {device.address: device for device in fitted}, []
        message, reply = bytearray(), bytearray()
        byte_done = self._clock.create_alarm(lambda: bus.complete_write(True))
        byte_read = self._clock.create_alarm(lambda: bus.complete_read(reply.pop(0)))

        def connect(address, _):
            deliver()  # after a repeated start
            chosen[:] = [devices.get(address)]
            bus.complete_connect(address in devices)

        def give(_):
            reply[:] = reply or chosen[0].send(2)
            byte_read.schedule(_I2C_BYTE_NS)

        def take(byte):
            message.append(byte)
            byte_done.schedule(_I2C_BYTE_NS)

        def deliver():
            if message:
                chosen[0].receive(bytes(message))
            message.clear()

        def stop():
            deliver()
            bus.complete_stop()

        bus.on_connect, bus.on_write_byte, bus.on_read_byte, bus.on_stop = connect, take, give, stop

    def _attach_drive(self, uart, baud):
        request, reply = bytearray(), bytearray()
        byte_ns = 11_000_000_000 // baud // 8 * 8

        def take(byte):
            request.append(byte)
            if len(request) == 8:
                reply[:] = self.machine.drive.answer(bytes(request), self.machine.clock.now_us)
                request.clear()
                next_byte.schedule(8 * byte_ns + _DRIVE_DELAY_NS)

        def give():
            if reply:
                uart.feed_byte(reply.pop(0))
                next_byte.schedule(byte_ns)

        def update_interrupt():
            """rp2040py's own raises a transmit interrupt that can never be cleared."""
            uart.rp2040.set_interrupt(uart.irq, bool(uart._interrupt_status & uart._interrupt_mask))

        next_byte = self._clock.create_alarm(give)
        uart.check_interrupts = update_interrupt
        uart.on_byte = take
