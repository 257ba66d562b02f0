"""The PIO program that makes the beats of `tribo.drivers.hx711_beats`."""

import rp2
from micropython import const

from tribo.lazy import at_rest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rp2.asm_pio import *  # noqa: F403

CLOCK_HZ = const(500_000)  # a beat takes 500 cycles, whether or not a chip is read

# ruff: noqa: F405


@at_rest
def reader(frame_begun: int) -> "Any":
    """In: both DOUT; out: both PD_SCK; set: the pin that latches the encoder's count."""

    @rp2.asm_pio(
        out_init=(rp2.PIO.OUT_LOW,) * 2,  # type: ignore[arg-type]  # the stubs lack tuples
        set_init=rp2.PIO.OUT_LOW,
        autopush=True,
        push_thresh=28,
    )
    def program() -> None:
        set(pins, 1)[1]  # 4 us high: the decoder looks at least every 2
        set(pins, 0)
        irq(frame_begun)
        push()  # no beat goes by unseen
        mov(y, pins)
        in_(y, 2)
        set(x, 24)
        label("pulse")
        mov(pins, invert(y))  # for 2 us, to each chip that was ready
        mov(pins, null)
        in_(pins, 2)
        jmp(x_dec, "pulse")
        in_(pins, 2)
        in_(pins, 2)
        push()
        set(x, 11)[4]
        label("rest")
        jmp(x_dec, "rest")[31]

    return program
