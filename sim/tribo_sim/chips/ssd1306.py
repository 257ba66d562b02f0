"""A 128 x 64 SSD1306 module on I2C: control bytes, commands and the display RAM."""

from tribo_sim.errors import Violation

ADDRESS = 0x3C
WIDTH, HEIGHT = 128, 64
_PAGES = HEIGHT // 8
_HORIZONTAL, _VERTICAL, _PAGED = 0, 1, 2
# Commands with arguments, and the greatest value of each argument.
_ARGUMENTS = {
    0x20: (2,), 0x21: (127, 127), 0x22: (7, 7), 0x81: (255,), 0x8D: (0x14,), 0xA8: (63,),
    0xAD: (0x30,), 0xD3: (63,), 0xD5: (255,), 0xD9: (255,), 0xDA: (0x32,), 0xDB: (0x70,),
}  # fmt: skip
# Pairs of commands whose lowest bit is a switch.
_MIRRORED, _ALL_LIT, _INVERTED, _ON = 0xA0, 0xA4, 0xA6, 0xAE
_NO_EFFECT = (0x2E, 0xE3)  # stop scrolling; no operation


class Ssd1306:
    def __init__(self) -> None:
        self.address, self.connected = ADDRESS, True
        self.reset()

    def reset(self) -> None:
        self._ram = bytearray(b"\x5a\xc3\x96" * 342)[: WIDTH * _PAGES]  # undefined at power-on
        self._switches = {_MIRRORED: 0, _ALL_LIT: 0, _INVERTED: 0, _ON: 0}
        self._values = {0x20: [_PAGED], 0x21: [0, 127], 0x22: [0, 7], 0x8D: [0x10]}
        self._values.update({0xA8: [63], 0xD3: [0], 0xDA: [0x12]})
        self._scans_up = False
        self._start_line = self._column = self._page = 0
        self._command: list[int] = []

    def plug(self, connected: bool) -> None:
        """A module that was unplugged has lost its settings."""
        self.connected = connected
        if not connected:
            self.reset()

    def receive(self, data: bytes) -> None:
        """The bytes of one transfer, after the address."""
        place = 0
        while place < len(data):
            control = data[place]
            if control & 0x3F:
                raise Violation("SSD1306: 0x%02X is not a control byte" % control)
            end = place + 2 if control & 0x80 else len(data)
            if control & 0x40:
                self._write_ram(data[place + 1 : end])
            else:
                for byte in data[place + 1 : end]:
                    self._take_command_byte(byte)
            place = end

    def pixels(self) -> "list[bytes]":
        """64 rows of 128 values, 1 where lit, as seen with the module's pins at the top."""
        if not (self._switches[_ON] and self._values[0x8D] == [0x14]):
            return [bytes(WIDTH)] * HEIGHT
        if self._values[0xA8] != [63] or self._values[0xDA] != [0x12]:
            raise Violation("SSD1306: multiplex ratio or COM pins do not fit a 128 x 64 module")
        columns = list(range(WIDTH) if self._switches[_MIRRORED] else range(WIDTH - 1, -1, -1))
        inverted, all_lit = self._switches[_INVERTED], self._switches[_ALL_LIT]
        shift = self._start_line + self._values[0xD3][0]
        rows = []
        for row in range(HEIGHT):
            line = ((row if self._scans_up else HEIGHT - 1 - row) + shift) % HEIGHT
            page, bit = self._ram[line // 8 * WIDTH :], line % 8
            rows.append(bytes([(page[x] >> bit & 1) ^ inverted | all_lit for x in columns]))
        return rows

    def _take_command_byte(self, byte: int) -> None:
        self._command.append(byte)
        command, arguments = self._command[0], self._command[1:]
        greatest = _ARGUMENTS.get(command, ())
        if len(arguments) < len(greatest):
            return
        self._command = []
        if not greatest:
            self._obey(command)
            return
        if any(value > most for value, most in zip(arguments, greatest)):
            raise Violation("SSD1306: command 0x%02X cannot take %r" % (command, arguments))
        self._values[command] = arguments
        if command == 0x21:
            self._column = arguments[0]
        elif command == 0x22:
            self._page = arguments[0]

    def _obey(self, command: int) -> None:
        if command < 0x18 or 0xB0 <= command <= 0xB7:
            self._address_page(command)
        elif 0x40 <= command <= 0x7F:
            self._start_line = command & 0x3F
        elif command & 0xFE in self._switches:
            self._switches[command & 0xFE] = command & 1
        elif command in (0xC0, 0xC8):
            self._scans_up = command == 0xC8
        elif command not in _NO_EFFECT:
            raise Violation("SSD1306: command 0x%02X is invalid or not modelled" % command)

    def _address_page(self, command: int) -> None:
        if self._values[0x20] != [_PAGED]:
            raise Violation("SSD1306: command 0x%02X is for page addressing only" % command)
        if command >= 0xB0:
            self._page = command & 7
        elif command & 0x10:
            self._column = self._column & 0x0F | (command & 7) << 4
        else:
            self._column = self._column & 0x70 | command

    def _write_ram(self, data: bytes) -> None:
        if self._command:
            raise Violation("SSD1306: command 0x%02X lacks an argument" % self._command[0])
        mode = self._values[0x20][0]
        if mode == _VERTICAL:
            raise Violation("SSD1306: vertical addressing is not modelled")
        left, right = self._values[0x21] if mode == _HORIZONTAL else (0, WIDTH - 1)
        top, bottom = self._values[0x22]
        if left > right or top > bottom:
            raise Violation("SSD1306: the address window ends before it starts")
        while data:
            count = min(len(data), right + 1 - self._column)
            start = self._page * WIDTH + self._column
            self._ram[start : start + count] = data[:count]
            data = data[count:]
            self._column += count
            if self._column > right:
                self._column = left
                if mode == _HORIZONTAL:
                    self._page = top if self._page >= bottom else self._page + 1
