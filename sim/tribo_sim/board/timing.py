"""The virtual time that each board is charged.

The Pico's follow the emulator; the rest are estimates.
"""


class Timing:
    """The class attributes are the Pico's."""

    gap_free = True
    pass_us = 900  # the interpreter's share of one pass of the loop
    sample_us = 16  # the kernel's share of one sample
    collection_us = 25_000
    boot_us = 1_500_000
    heap_bytes = 105_000  # free, once the firmware is loaded
    garbage_bytes_per_s = 4_000
    flash_blocks = 352
    erase_us = 45_000
    program_block_us = 11_000
    program_bytes = 256
    inline_bytes = 512  # a file up to this size needs no block
    stalled_uart_bytes = 32
    console_bytes_per_s = 500_000
    console_output_bytes = 256
    console_input_bytes = 512
    console_waits = True  # USB has flow control; a UART sends to nobody and drops what overflows


class Esp32Timing(Timing):
    gap_free = False
    pass_us = 600
    sample_us = 5
    collection_us = 8_000
    heap_bytes = 50_000
    flash_blocks = 512
    erase_us = 60_000
    program_block_us = 20_000
    program_bytes = 32
    inline_bytes = 128
    stalled_uart_bytes = 128
    console_bytes_per_s = 11_520
    console_output_bytes = 128
    console_input_bytes = 260
    console_waits = False


TIMINGS = {"pico": Timing(), "esp32": Esp32Timing()}
