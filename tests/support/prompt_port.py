"""What the tests of `tribo flash` share: a board at its prompt, behind a terminal."""

import contextlib
import os
import select
from pathlib import Path

import serial

from tribo import VERSION
from tribo_host._install.prompt import open_prompt

BOARD_SCRIPT = Path(__file__).with_name("prompt_board.py")
PICO = ("rp2", "Raspberry Pi Pico with RP2040", 25, 352)
PICO_W = ("rp2", "Raspberry Pi Pico W with RP2040", 25, 212)
MODULES = {"tribo/app.mpy": b"app" * 2000, "tribo/measure/kernel.mpy": bytes(range(256))}


class Answering(contextlib.nullcontext):
    identity = {"firmware": VERSION, "rig_name": "a rig"}  # noqa: RUF012

    def __init__(self, *_, **__):
        super().__init__(self)

    def call(self, _):
        return {"busy": False}


def relay(one, other, done):
    while not done.is_set():
        for end in select.select([one, other], [], [], 0.05)[0]:
            os.write(other if end == one else one, os.read(end, 4096))


def put(port, files):
    with open_prompt(port) as prompt:
        for path, data in files.items():
            prompt.write(path, data)


def get(port, path):
    with open_prompt(port) as prompt:
        return prompt.read(path)


def start_up_text(port):
    with serial.Serial(port, timeout=10) as line:
        line.write(b"\r\x02\x04")
        line.read_until(b"soft reboot\r\n")
        return line.read_until(b">>> ").decode()
