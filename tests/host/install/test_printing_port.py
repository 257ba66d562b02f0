"""A board that prints for ever, as one in a reset loop does, must not hold a command for ever."""

import contextlib
import os
import time
import tty

import pytest

from tests.support.cable import in_background
from tribo.link import frames
from tribo_host._errors import RigError
from tribo_host._install.prompt import open_prompt
from tribo_host._link import Client, LinkDown

RESET_LOOP = (
    b"ets Jul 29 2019 12:21:46\r\n\r\nrst:0xc (SW_CPU_RESET),boot:0x13 (SPI_FAST_FLASH_BOOT)\r\n"
    b"entry 0x400805ac\r\n\r\nBrownout detector was triggered\r\n\r\n"
)
OWN_PROGRAM = b"temperature: 21\x1b[0m\r\n"
RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"
GIVES_UP_S = 20  # so that a wait without a bound fails its test


class Board:
    """Prints `noise` over and over. While that is empty, it plays a raw prompt."""

    def __init__(self, near, port):
        self.port, self.noise = port, b""
        self.answer = self._as_prompt
        self._near, self._raw, self._began_s = near, False, time.monotonic()

    def age_s(self):
        return time.monotonic() - self._began_s

    def step(self):
        time.sleep(0.02)
        typed = b""
        with contextlib.suppress(BlockingIOError):
            typed = os.read(self._near, 4096)
        if self.age_s() < GIVES_UP_S:
            with contextlib.suppress(BlockingIOError):
                os.write(self._near, self.noise or self.answer(typed))

    def _as_prompt(self, typed):
        if typed.endswith(b"\x05A\x01"):
            return b"R\x00"  # no raw paste
        if typed.endswith(b"\x01"):
            return RAW_PROMPT
        if typed == b"\x04" and not self._raw:
            self._raw = True
            return b"OK\r\nMPY: soft reboot\r\n" + RAW_PROMPT
        return b"OK\x04\x04>" if typed.endswith(b"\x04") else b""


@pytest.fixture
def board():
    near, far = os.openpty()
    tty.setraw(far)
    os.set_blocking(near, False)
    board = Board(near, os.ttyname(far))
    with in_background(board.step):
        yield board
    os.close(near)
    os.close(far)
    assert board.age_s() < GIVES_UP_S


CAUSES = pytest.mark.parametrize(
    ("noise", "cause"),
    [
        (RESET_LOOP, "keeps restarting.*Brownout detector"),
        (OWN_PROGRAM, r"keeps printing.*temperature: 21\[0m"),
        (b"\xfe\x00", "keeps printing"),  # another baud rate
    ],
    ids=["reset loop", "own program", "no text"],
)


@CAUSES
def test_opening_the_prompt_names_the_cause(board, noise, cause):
    board.noise = noise
    with pytest.raises(RigError, match=cause), open_prompt(board.port, 0.5):
        pass


def test_a_flood_that_never_lets_the_input_run_dry_is_bounded_too(board, monkeypatch):
    monkeypatch.setattr("serial.Serial.in_waiting", property(lambda _: board.age_s() < GIVES_UP_S))
    board.noise = OWN_PROGRAM
    with pytest.raises(RigError, match="keeps printing"), open_prompt(board.port, 0.5):
        pass


@pytest.mark.parametrize("step", ["runtime", "start_firmware"])
def test_a_reset_loop_that_begins_during_the_install_ends_it(board, step):
    def accept_and_reset(typed):
        board.noise = RESET_LOOP if typed.endswith((b"\x02", b"\x04")) else b""
        return b"OK" if board.noise else b""

    def install():
        with open_prompt(board.port, 0.5) as prompt:
            board.answer = accept_and_reset
            getattr(prompt, step)()

    with pytest.raises(RigError, match=r"cut short.*keeps restarting"):
        install()


def test_the_time_between_two_steps_does_not_count(board):
    with open_prompt(board.port, 0.3) as prompt:
        time.sleep(1.2)  # as the build does
        assert prompt.rename("old", "new") is None


@CAUSES
def test_opening_the_link_names_the_cause(board, noise, cause):
    board.noise = noise
    with pytest.raises(LinkDown, match=cause):
        Client(board.port, patience_s=1.5)


def test_a_board_that_takes_the_greeting_and_never_answers_it_is_given_up(board):
    def always_at_work(typed):
        frame = frames.decode(typed.strip())
        return frames.encode(frames.HELD, frame[1], frame[3], frame[3]) if frame else b""

    board.answer = always_at_work
    with pytest.raises(LinkDown, match="no answer"):
        Client(board.port, patience_s=1)


def test_flash_ends_with_the_cause_and_the_mend(board, cli):
    board.noise = RESET_LOOP
    outcome = cli("flash", "--port", board.port, "--wait", 10)
    assert (outcome.status, outcome.out) == (1, "")
    assert "keeps restarting" in outcome.err
    assert "--image" in outcome.err
