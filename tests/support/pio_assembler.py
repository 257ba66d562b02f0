"""Enough of MicroPython's `rp2.asm_pio` to assemble the port's programs without a board.

The encodings are those of the RP2040 data sheet, section 3.4. An emulator test compares the
words with those from the real assembler.
"""

import importlib.util
import sys
import types
from unittest import mock

from tribo_host._resources import shipped

TX_FIFO, RX_FIFO = 0x10, 0x20
_INSTRUCTIONS, _MACHINE, _MACHINE_STRIDE = 0x48, 0xC8, 0x18
_OPERANDS = {
    "pins": 0, "x": 1, "y": 2, "null": 3, "pc": 5, "isr": 6, "osr": 7,
    "x_dec": 2, "y_dec": 4, "gpio": 0, "pin": 6, "noblock": 0, "clear": 0x40,
}  # fmt: skip


class Program:
    def __init__(self, function, options):
        self.options = options
        self._labels = {}
        names = ("label", "wrap_target", "wrap", "jmp", "wait", "in_", "out", "push", "pull")
        scope = {name: getattr(self, f"_{name}") for name in (*names, "mov", "irq", "set", "nop")}
        scope |= _OPERANDS | {"invert": lambda source: source | 8}
        for _ in range(2):  # the first pass finds the labels
            self.words, self.bottom, self.top = [], 0, None
            scope = function.__globals__ | scope
            types.FunctionType(function.__code__, scope, closure=function.__closure__)()
        if self.top is None:
            self._wrap()

    def _add(self, word):
        self.words.append(word)
        return self

    def side(self, level):
        self.words[-1] |= 0x1000 | level << 11  # one optional side-set pin
        return self

    def __getitem__(self, delay):
        assert delay <= (7 if "sideset_init" in self.options else 31)
        self.words[-1] |= delay << 8

    def _label(self, name):
        self._labels[name] = len(self.words)

    def _wrap_target(self):
        self.bottom = len(self.words)

    def _wrap(self):
        self.top = len(self.words) - 1

    def _jmp(self, *operands):
        condition, target = (0, *operands)[-2:]
        return self._add(condition << 5 | self._labels.get(target, 0))

    def _wait(self, level, source, index):
        kind = {_OPERANDS["gpio"]: 0, _OPERANDS["pin"]: 1}.get(source, 2)
        return self._add(0x2000 | level << 7 | kind << 5 | index)

    def _in_(self, source, bits):
        return self._add(0x4000 | source << 5 | bits & 31)

    def _out(self, destination, bits):
        return self._add(0x6000 | destination << 5 | bits & 31)

    def _push(self, block=0x20):
        return self._add(0x8000 | block)

    def _pull(self):
        return self._add(0x80A0)

    def _mov(self, destination, source):
        return self._add(0xA000 | destination << 5 | source)

    def _nop(self):
        return self._mov(2, 2)

    def _irq(self, *operands):
        return self._add(0xC000 | sum(operands))

    def _set(self, destination, value):
        return self._add(0xE000 | destination << 5 | value)


def load_programs(name="programs"):
    """One of the port's modules; its functions return a `Program`."""
    rp2 = types.SimpleNamespace(
        asm_pio=lambda **options: lambda function: Program(function, options),
        PIO=types.SimpleNamespace(OUT_LOW=2, OUT_HIGH=3, SHIFT_RIGHT=1),
    )
    path = shipped("firmware", "tribo", "ports", "rp2", f"{name}.py")
    spec = importlib.util.spec_from_file_location(name, path)
    module = importlib.util.module_from_spec(spec)
    with mock.patch.dict(sys.modules, rp2=rp2):
        spec.loader.exec_module(module)
    return module


def load_program(chip, block, machine, program, offset, pin_control, execution_control):
    pio, options = chip.pio[block], program.options
    assert offset + len(program.words) <= 32
    for at, word in enumerate(program.words, offset):
        pio.write_uint32(_INSTRUCTIONS + 4 * at, word + (offset if word < 0x2000 else 0))
    wrap = (program.top + offset) << 12 | (program.bottom + offset) << 7
    shift = options.get("push_thresh", 0) << 20 | options.get("autopush", 0) << 16
    shift |= options.get("out_shiftdir", 0) << 19
    registers = _MACHINE + _MACHINE_STRIDE * machine
    pio.write_uint32(registers + 4, execution_control | wrap)
    pio.write_uint32(registers + 8, shift)
    pio.write_uint32(registers + 20, pin_control)
    pio.write_uint32(registers + 16, offset)  # a jump to its start
