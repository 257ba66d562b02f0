"""What each chip can do with each pin. An objection is why `role` cannot have its pin, or None."""

from collections.abc import Iterable

_BUTTONS = {"button_start", "button_stop", "button_up", "button_down", "button_ok"}
_DOUTS, _CLOCKS = ("friction_dout", "load_dout"), ("friction_sck", "load_sck")
_DRIVEN_INPUTS = {
    "converter_dout", "converter_drdy", "encoder_a", "encoder_b", "encoder_index", "drive_rx",
}  # fmt: skip

_PICO_HEADER = (*range(23), 26, 27, 28)
_PICO_LED = 25
_PICO_NEIGHBOURS = {
    "encoder_b": "encoder_a",
    "load_dout": "friction_dout",
    "load_sck": "friction_sck",
}
# Per peripheral: the pins of its first signal, on unit 0 and on unit 1. The second is one higher.
_PICO_PAIRS = {
    ("drive_tx", "drive_rx"): ("UART", (0, 12, 16, 28), (4, 8, 20)),
    ("display_sda", "display_scl"): ("I2C", (0, 4, 8, 12, 16, 20, 28), (2, 6, 10, 14, 18, 22, 26)),
}

_ESP32_GPIOS = (*range(20), 21, 22, 23, 25, 26, 27, *range(32, 37), 39)
_ESP32_RESERVED = {
    0: "is low when the chip is to enter its loader, and the USB bridge drives it",
    1: "is the console's",
    3: "is the console's",
    12: "sets the flash voltage at boot",
    **dict.fromkeys(range(6, 12), "is wired to the flash"),
}
# These move, or are read, while the chip boots: only roles to which that does not matter.
_ESP32_RESTRICTED = {
    2: ("is a strapping pin that must be low at boot", {"lamp", "buzzer"}),
    5: ("is a strapping pin that is high at boot", {"converter_cs", "lamp", *_DOUTS}),
    14: ("toggles at boot", {"converter_sck", "converter_din", "lamp", *_CLOCKS}),
    15: ("is a strapping pin that is high at boot", {"converter_cs", "lamp", *_BUTTONS}),
}


def _choice(options: Iterable[object]) -> str:
    *others, last = map(str, options)
    return f"{', '.join(others)} or {last}" if others else last


def pico_objection(role: str, pins: dict[str, int]) -> str | None:
    gpio = pins[role]
    if gpio not in _PICO_HEADER and not (gpio == _PICO_LED and role in ("index_echo", "lamp")):
        return "is not on the Pico's header; use 0 to 22, or 26 to 28"
    if (before := _PICO_NEIGHBOURS.get(role)) and gpio != pins[before] + 1:
        return f"must be the GPIO after {before}, {pins[before] + 1}: PIO takes them as one"
    for (first, second), (peripheral, *units) in _PICO_PAIRS.items():
        if role == first and not any(gpio in unit for unit in units):
            return f"cannot carry that {peripheral} signal; use {_choice(sorted(sum(units, ())))}"
        if role == second:
            partners = [pin + 1 for unit in units if pins[first] in unit for pin in unit]
            partners = [pin for pin in partners if pin in _PICO_HEADER]
            if partners and gpio not in partners:
                return f"is not on the {peripheral} of {first}; use {_choice(partners)}"
    return None


def esp32_objection(role: str, pins: dict[str, int]) -> str | None:
    gpio = pins[role]
    if gpio not in _ESP32_GPIOS:
        return "is not a pin of the ESP32 module; choose another"
    if gpio in _ESP32_RESERVED:
        return f"{_ESP32_RESERVED[gpio]}; choose another"
    if gpio >= 34 and role not in _DRIVEN_INPUTS:
        return "is an input without a pull-up; use a pin below 34"
    if gpio in _ESP32_RESTRICTED and role not in _ESP32_RESTRICTED[gpio][1]:
        reason, roles = _ESP32_RESTRICTED[gpio]
        return f"{reason}; it suits only {_choice(sorted(roles & pins.keys()))}"
    return None
