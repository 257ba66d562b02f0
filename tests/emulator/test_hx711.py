"""Two HX711s on the emulated RP2040: the reader at its pins, then the firmware as it ships."""

from itertools import groupby
from types import SimpleNamespace

import pytest

from tests.support.emulator.observer import STACK_BYTES, Heap, LimitLooks, deepest_stack_bytes
from tests.support.emulator.operator import FULL_SPEED, QUICK_RIG, powered_on
from tests.support.emulator.pico import Pico
from tests.support.emulator.wiring import Wiring
from tests.support.pio_assembler import load_programs
from tribo_host._config import load_rig
from tribo_host._config.boards import BOARDS, board_config
from tribo_host._install.build import compile_sources, firmware_files, module_sources

pytestmark = [pytest.mark.emulator, pytest.mark.timeout(2700)]

CONFIG = board_config("pico", load_rig("hx711"))
# Through an erase of the flash, as the loop would drain them.
READ = """
import time
from tribo.ports.rp2.board import Board
from tribo.store.document import decode
board = Board(decode(open('/config.dat', 'rb').read()))
sampler, codes = board.sampler, []
def drain():
    for _ in range(sampler.pending()):
        codes.append(tuple(sampler.frames[4 * sampler.tail + 1 : 4 * sampler.tail + 3]))
        assert not sampler.marks[sampler.tail] >> 20
        sampler.release(1)
sampler.start()
time.sleep_ms(200)
drain()
codes.clear()
with open('/erased', 'wb') as file:
    file.write(bytes(600))
time.sleep_ms(50)
drain()
sampler.stop()
"""


@pytest.fixture(scope="module")
def read():
    kind = BOARDS["pico"].fitted(CONFIG)  # unlinked, so that the prompt can reach each module
    files = firmware_files(kind, CONFIG) | compile_sources(kind, module_sources(kind))
    del files["main.py"]
    pico = Pico(files)
    wiring = Wiring(pico, CONFIG, QUICK_RIG)
    pico.enter_raw_prompt()
    pico.next_erase_ms = 400
    pico.execute(READ)
    held = [
        pico.evaluate(
            f"[c[{chip}] for i, c in enumerate(codes) if c[{chip}] != codes[i - 1][{chip}]]"
        )
        for chip in range(2)
    ]
    return SimpleNamespace(pico=pico, chips=wiring.hx711s, held=held)


def test_the_tests_own_assembler_gives_the_real_ones_words(read):
    read.pico.execute("from tribo.ports.rp2.hx711_program import reader")
    assert (
        read.pico.evaluate("list(reader(4)[0])") == load_programs("hx711_program").reader(4).words
    )


def test_every_code_arrives_exactly_and_in_order_through_an_erase_of_400_ms(read):
    assert (read.pico.erases > 0, read.pico.next_erase_ms) == (True, 0)
    for chip, held in zip(read.chips, read.held, strict=True):
        given = [word for word, _ in groupby(chip.given)]
        assert len(held) > 0.450 * 75
        assert any(given[at : at + len(held)] == held for at in range(len(given)))


def test_no_clock_pulse_is_over_50_us(read):
    assert all(200 <= chip.longest_pulse_ns <= 50_000 for chip in read.chips)


def test_the_shipped_build_with_every_part_runs_a_test_through_an_erase(tmp_path, capsys):
    rig = tmp_path / "all.toml"
    sensors = load_rig("instrumented").source.read_text()
    rig.write_text(f'{sensors}\n[bridges]\nconverter = "hx711"\n')
    pico, operator = powered_on(board_config("pico", load_rig(rig)))
    operator.start_test(FULL_SPEED)
    operator.wait_for_cycles(2)
    looks, heap, began_ms, busy_ms = LimitLooks(pico), Heap(pico), pico.now_ms, pico.busy_ms
    operator.follow_for(2)
    share = (pico.busy_ms - busy_ms) / (pico.now_ms - began_ms)
    looks.stop()
    heap.stop()
    operator.wait_for_cycles(operator.follow_through_an_erase(400) + 3)
    status = operator.call("status")
    with capsys.disabled():
        print(f"\n{share:.1%} busy, {looks.longest_blind_ms:.1f} ms blind,", end=" ")
        print(f"{heap.most_free_bytes} B free, {deepest_stack_bytes(pico)} B of stack")
    assert (status["state"], status["run"]["samples_lost"]) == ("running", 0)
    assert [cycle.mu_ppm for cycle in operator.cycles] == pytest.approx(
        [180_000] * len(operator.cycles), rel=0.01
    )
    assert status["inputs"]["specimen_mdegc"] == pytest.approx(22_000, abs=2_500)
    assert looks.longest_blind_ms <= 25
    assert deepest_stack_bytes(pico) <= STACK_BYTES - 512
