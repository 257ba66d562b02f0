"""`tribo flash --image`, which puts MicroPython on a board first."""

import struct
import subprocess
import types

import pytest

from tests.support.prompt_port import PICO, PICO_W, get, start_up_text
from tribo.store.document import decode
from tribo_host._install import flash, images


def uf2(family=0xE48BFF56, blocks=1, payload=b""):
    header = struct.pack("<8I", 0x0A324655, 0x9E5D5157, 0x2000, 0x10000000, 256, 0, blocks, family)
    return (header + payload).ljust(512, b"\0")


def uf2_for(machine):
    """The name straddles two blocks."""
    name = machine.encode()
    return uf2(payload=name[:15].rjust(256, b"\0")) + uf2(payload=name[15:])


def test_a_pico_w_is_not_given_a_picos_image(cli, attach, tmp_path):
    image = tmp_path / "pico.uf2"
    image.write_bytes(uf2_for(PICO[1]))
    outcome = cli("flash", "--image", image, "--port", attach(*PICO_W), "--drive", tmp_path)
    assert (outcome.status, "Pico W is not supported" in outcome.err) == (1, True), outcome.err


def test_a_pico_in_its_bootloader_gets_the_image_and_then_the_firmware(
    cli, attach, monkeypatch, tmp_path
):
    port, image, drive = attach(), tmp_path / "pico.uf2", tmp_path / "drive"
    image.write_bytes(uf2())
    drive.mkdir()
    (drive / "INFO_UF2.TXT").write_text("UF2 Bootloader v3.0\nBoard-ID: RPI-RP2\n")
    copy = drive / "micropython.uf2"
    monkeypatch.setattr(flash, "candidate_ports", lambda: [port] if copy.exists() else [])
    assert cli("flash", "--image", image, "--drive", drive).status == 0
    assert copy.read_bytes() == uf2()
    assert "firmware starts" in start_up_text(port)


def test_an_esp32_image_goes_to_esptool_without_an_erase(cli, attach, monkeypatch, tmp_path):
    port, image = attach("esp32", "Generic ESP32 module with ESP32", 26, 512), tmp_path / "e.bin"
    image.write_bytes(b"\xe9".ljust(0x7000, b"\0") + b"\xaa\x50")
    commands = []
    runner = types.SimpleNamespace(
        run=lambda command: commands.append(command) or subprocess.CompletedProcess(command, 0)
    )
    monkeypatch.setattr(images, "subprocess", runner)
    assert cli("flash", "--port", port, "--image", image).status == 0
    assert commands[0][2] == "esptool"
    assert commands[0][-3:] == ["write-flash", "0x1000", str(image)]
    assert decode(get(port, "config.dat"))["board"] == "esp32"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (uf2(0xE48BFF59), "not for the RP2040"),
        (uf2_for(PICO_W[1]), "Pico W is not supported"),
        (uf2(blocks=9), "cut short"),
        (b"", "not a Micro"),
    ],
    ids=["rp2350", "pico w", "truncated", "empty"],
)
def test_a_wrong_image_is_refused_before_any_board_is_touched(cli, tmp_path, data, words):
    image = tmp_path / "image"
    image.write_bytes(data)
    outcome = cli("flash", "--image", image, "--port", tmp_path / "no-port")
    assert (outcome.status, words in outcome.err) == (2, True)
