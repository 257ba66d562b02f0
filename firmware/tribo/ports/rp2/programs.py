"""The PIO programs. Reader, toggler and decoder run at CLOCK_HZ.

On DRDY the reader pulses DIN, which the converter ignores while CS is high. The decoder answers
each pulse with one mark, and the reader then pushes one frame, so the two FIFOs stay in step.
"""

import rp2
from micropython import const

from tribo.lazy import at_rest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rp2.asm_pio import *  # noqa: F403

CLOCK_HZ = const(5_000_000)
FRAME_BITS = const(96)
FRAME_BEGUN = const(4)  # an IRQ flag that only state machines see

# ruff: noqa: F405


@at_rest
def reader(drdy_gpio: int) -> "Any":
    """SPI mode 1 at a third of the clock. In: DOUT, out: CS, set: DIN, side-set: SCLK.

    It first takes FRAME_BITS - 1 from its FIFO.
    """

    @rp2.asm_pio(
        out_init=rp2.PIO.OUT_HIGH,
        set_init=rp2.PIO.OUT_LOW,
        sideset_init=rp2.PIO.OUT_LOW,
        autopush=True,
        push_thresh=24,
    )
    def program() -> None:
        # Two frames in a row empty the converter's FIFO (data sheet, 8.5.1.9.1).
        pull()
        set(y, 1)
        wait(1, gpio, drdy_gpio)
        wait(0, gpio, drdy_gpio)
        label("discard")
        mov(x, osr)
        mov(pins, null)
        label("discard_bit")
        nop().side(1)
        jmp(x_dec, "discard_bit").side(0)[1]
        mov(pins, invert(null))
        jmp(y_dec, "discard")

        wrap_target()
        wait(1, gpio, drdy_gpio)  # an edge, so that a line stuck low gives no frames
        wait(0, gpio, drdy_gpio)
        set(pins, 1)[7]  # 16 cycles high: the decoder looks at least every 10
        nop()[7]
        set(pins, 0)
        mov(x, osr)
        mov(pins, null)
        irq(FRAME_BEGUN)
        label("bit")
        nop().side(1)
        in_(pins, 1).side(0)
        jmp(x_dec, "bit")
        mov(pins, invert(null))

    return program


@at_rest
def index_toggler() -> "Any":
    """Flips its out pin at each rising edge of its in pin. Shares a PIO with the reader."""

    @rp2.asm_pio(out_init=rp2.PIO.OUT_LOW)
    def program() -> None:
        wait(0, pin, 0)
        wait(1, pin, 0)
        mov(x, invert(x))
        mov(pins, x)
        # Rest for two frames: a bouncing edge must not flip it back before a mark has shown it.
        irq(clear, FRAME_BEGUN)
        wait(1, irq, FRAME_BEGUN)  # type: ignore[arg-type]
        wait(1, irq, FRAME_BEGUN)  # type: ignore[arg-type]

    return program


@at_rest
def ticker() -> "Any":
    """Interrupts the processor every 32 cycles of its own clock. Shares a PIO with the reader."""

    @rp2.asm_pio()
    def program() -> None:
        nop()[30]
        irq(rel(0))

    return program


@at_rest
def decoder(request_gpio: int, echo_after_a: int) -> "Any":
    """Counts all four edges, upwards when A leads. In: A and B, jump pin: the reader's pulses.

    The toggler's pin is `echo_after_a` GPIOs above A, modulo 32. Y holds the count inverted, OSR
    the last levels. It fills its PIO's 32 words, which puts the jump table at address 0.
    """

    @rp2.asm_pio(out_shiftdir=rp2.PIO.SHIFT_RIGHT)
    def program() -> None:
        # By old B, old A, new B, new A. Both changing at once is no step.
        for target in ("poll", "up", "down", "poll", "down", "poll", "poll", "up"):
            jmp(target)
        for target in ("up", "poll", "poll", "down", "poll", "down"):
            jmp(target)
        label("up")
        jmp(y_dec, "poll")
        label("poll")
        wrap_target()
        jmp(pin, "mark")
        out(isr, 2)
        in_(pins, 2)
        mov(osr, isr)
        mov(pc, isr)

        label("mark")
        mov(x, osr)
        mov(osr, pins)
        out(null, echo_after_a)
        out(isr, 1)
        mov(osr, invert(y))
        in_(osr, 16)
        push(noblock)
        mov(osr, x)
        wait(0, gpio, request_gpio)
        wrap()

        label("down")  # it runs off the end of the memory, into the table's first jump
        mov(y, invert(y))
        jmp(y_dec, "lowered")
        label("lowered")
        mov(y, invert(y))

    return program
