"""On the stock Pico image, a crash names its line in the source."""

import pytest

from tests.support.emulator.faulty_build import FUNCTION, PATH, faulty_build
from tests.support.emulator.operator import QUICK_RIG
from tests.support.emulator.pico import Pico
from tests.support.emulator.wiring import Wiring
from tribo.store.document import decode

pytestmark = [pytest.mark.emulator, pytest.mark.timeout(1200)]


def test_it_is_kept_in_flash_and_the_doctor_shows_it():
    files, line = faulty_build("pico")
    pico = Pico(files)
    wiring = Wiring(pico, decode(files["config.dat"]), QUICK_RIG)
    printed = pico.read_until(b">>> ", 30_000).decode()
    status, told = pico.run_program("tribo", "doctor", "--port", "{port}")
    assert (status, wiring.machine.run_enable) == (1, False)
    for text in (printed, pico.files()["crash.txt"].decode(), told):
        assert f'File "{PATH}", line {line}, in {FUNCTION}' in text
        assert "ZeroDivisionError" in text
