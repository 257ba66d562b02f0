"""`tribo flash` through mpremote, against real MicroPython and littlefs behind a terminal.

That board cannot run the firmware, so here the link is the simulator's or a stand-in; the
emulator tests do it all at once.
"""

from pathlib import Path

import pytest
import serial

from tests.support.prompt_port import MODULES, PICO, PICO_W, Answering, get, put, start_up_text
from tests.support.virtual_rig import recipe, virtual_rig
from tribo import VERSION
from tribo.store.document import decode
from tribo_host._config.boards import BOARDS
from tribo_host._install import build, flash, kernel_check
from tribo_host._install.prompt import Prompt
from tribo_sim.pty_console import served

VERSION_1 = Path(__file__).parents[2] / "fixtures" / "v1" / "board"
RECORDED = {"calibration.dat": b"zeros", "odometer.dat": b"turns", "runs/1.log": b"cycles"}


def test_it_keeps_what_the_board_recorded_and_removes_stale_modules(cli, attach):
    port = attach()
    put(port, RECORDED | {"tribo/app.py": b"old", "main.py": b"my own program"})
    outcome = cli("flash", "--port", port)
    assert outcome.status == 0, outcome.err
    assert f"tribo {VERSION} answers" in outcome.out
    expected = (
        RECORDED | MODULES | {"tribo/app.py": None, "main.py.before-tribo": b"my own program"}
    )
    assert {path: get(port, path) for path in expected} == expected
    assert "firmware starts" in start_up_text(port)
    assert "Wrote 0 of" in cli("flash", "--port", port).out


def test_settings_and_pins_stay_until_new_ones_are_given(cli, attach, tmp_path):
    port, rig, pins = attach(), tmp_path / "rig.toml", tmp_path / "pins.toml"
    rig.write_text('name = "short"\n[crank]\nstroke_mm = 50\n')
    pins.write_text("[pins]\nrun_enable = 26\n")
    own = tmp_path / "сталь.toml"
    own.write_text('name = "mine"\n[[step]]\nload_n = 100\nspeed_m_min = 10\ncycles = 5\n')
    first = ("--board", "pico", "--rig", rig, "--pins", pins, "--recipe", own)
    assert cli("flash", "--port", port, *first).status == 0
    assert "Keeping the settings and recipes of 'short'" in cli("flash", "--port", port).out
    config = decode(get(port, "config.dat"))
    assert (config["rig"]["stroke_um"], config["pins"]["run_enable"]) == (50_000, 26)
    assert get(port, "outputs.txt").startswith(b"26 ")
    assert decode(get(port, "recipes/сталь.dat"))["steps"][0]["speed_mrpm"] == 100_000
    assert cli("flash", "--port", port, "--recipe", own).status == 2

    put(port, {"config.dat": b"damaged"})
    assert "cannot be kept" in cli("flash", "--port", port).err
    assert cli("flash", "--port", port, "--rig", rig).status == 0


def test_a_board_keeps_its_parts_and_never_gets_one_pin_twice(cli, attach, toml):
    def held_after(*options):
        outcome = cli("flash", "--port", port, *options)
        assert outcome.status == 0, outcome.err
        return decode(get(port, "config.dat"))

    port = attach()
    own = '[bridges]\nconverter = "hx711"\n[inputs.contact_mv]\nain = 1\nper_v = 1000\n'
    first = held_after("--rig", toml(own + "[uncertainty]\ncreep_pct = 0.1"))
    assert (first["converter"], first["pins"]["load_sck"]) == ("hx711", 19)
    assert held_after() == first
    assert first["uncertainty"] == {"creep_ppm": 1000}

    pins = toml("[pins]\nlamp = 17\nconverter_cs = 21", "pins.toml")
    moved = held_after("--rig", "instrumented", "--board", "pico", "--pins", pins)
    assert ("converter" in moved, "load_sck" in moved["pins"]) == (False, False)
    refused = cli("flash", "--port", port, "--rig", "hx711")
    assert (refused.status, "give --pins" in refused.err) == (2, True)


def put_version_1(port):
    put(port, {name: (VERSION_1 / name).read_bytes() for name in ("config.dat", "calibration.dat")})


def calibration_at_start(port):
    """What the firmware makes of this board's files."""
    files = {"/calibration.dat": get(port, "calibration.dat")}
    settings = decode(get(port, "config.dat"))["rig"]
    return virtual_rig(settings=settings, files=files).app.controller.calibration


@pytest.mark.parametrize(
    ("change", "void", "why"),
    [
        ("[bridges]\ncapacity_n = 2000", {"friction", "load"}, "rating changed"),
        ("[crank]\nencoder_lines = 2000", {"encoder"}, "had 1000 lines"),
        ("[crank]\nstroke_mm = 50", set(), "answers"),
    ],
)
def test_new_settings_void_what_version_1_calibrated_under_the_old(
    cli, attach, tmp_path, change, void, why
):
    port, rig = attach(), tmp_path / "rig.toml"
    put_version_1(port)
    whole = decode(get(port, "calibration.dat"))
    rig.write_text(change)
    outcome = cli("flash", "--port", port, "--rig", rig)
    assert (outcome.status, why in outcome.out) == (0, True), outcome.err
    assert {part for part in whole if f"{part} calibration is void" in outcome.out} == void
    assert whole.keys() - calibration_at_start(port).keys() == void
    assert cli("flash", "--port", port).out.count("void") == len(void)

    assert "void" not in cli("flash", "--port", port, "--rig", VERSION_1.parent / "rig.toml").out
    assert calibration_at_start(port) == whole


def test_the_old_settings_are_on_record_before_they_are_replaced(
    cli, attach, monkeypatch, tmp_path
):
    port, rig, write = attach(), tmp_path / "rig.toml", Prompt.write
    put_version_1(port)
    rig.write_text("[bridges]\ncapacity_n = 2000")

    def unplugged_after_the_settings(prompt, path, data):
        write(prompt, path, data)
        if path == "config.dat":
            raise serial.SerialException("unplugged")

    with monkeypatch.context() as patch:
        patch.setattr(Prompt, "write", unplugged_after_the_settings)
        assert cli("flash", "--port", port, "--rig", rig).status == 1
    assert "load calibration is void" in cli("flash", "--port", port, "--rig", rig).out


@pytest.mark.parametrize("files_written", [1, 2])
def test_an_update_cut_short_does_not_start_and_can_be_repeated(
    cli, attach, monkeypatch, files_written
):
    port = attach()
    assert cli("flash", "--port", port).status == 0
    newer = {path: data[::-1] for path, data in MODULES.items()}  # the same sizes
    monkeypatch.setattr(build, "compile_modules", lambda _: newer)
    allowed, write = iter(range(files_written)), Prompt.write

    def write_until_unplugged(*arguments):
        if next(allowed, None) is None:
            raise serial.SerialException("unplugged")
        write(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Prompt, "write", write_until_unplugged)
        outcome = cli("flash", "--port", port)
    assert (outcome.status, "cut short" in outcome.err) == (1, True)
    assert "not started, motor off: the install is incomplete (/tribo/" in start_up_text(port)
    assert cli("flash", "--port", port).status == 0
    assert "firmware starts" in start_up_text(port)


def install_kernel(monkeypatch, change=lambda source: source):
    """The linked measuring code, which this board compiles itself, and the real check of it."""
    modules = {
        path: (change(source) if path == "tribo/measure/__init__.py" else source).encode()
        for path, source in build.linked_sources(BOARDS["pico"]).items()
        if path.startswith(("tribo/measure/", "tribo/_"))
    }
    monkeypatch.setattr(build, "compile_modules", lambda _: modules)
    monkeypatch.setattr(flash, "check_kernel", kernel_check.check_kernel)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda source: source.replace("* past_node >> 7", "* past_node >> 8", 1),
            "wrong integers",
        ),
        (
            lambda source: source + "Turns.feed = lambda *_: 1 // 0\n",
            "stopped on 'ZeroDivisionError",
        ),
        (lambda source: source + "Turns.feed = lambda *_: (hang(), 1 // 0)\n", "hung or reset"),
    ],
    ids=["wrong", "crashes", "hangs"],
)
def test_a_faulty_kernel_is_caught_and_never_starts(cli, attach, monkeypatch, change, words):
    port = attach()
    install_kernel(monkeypatch)
    assert "gives the known integers" in cli("flash", "--port", port).out
    assert "firmware starts" in start_up_text(port)

    install_kernel(monkeypatch, change)
    outcome = cli("flash", "--port", port, "--wait", 10)
    assert (outcome.status, words in outcome.err) == (1, True), outcome.err
    assert "mpy-cross" in outcome.err
    assert "not started, motor off" in start_up_text(port)

    install_kernel(monkeypatch)
    assert cli("flash", "--port", port).status == 0
    assert "firmware starts" in start_up_text(port)
    assert get(port, "main.py.before-tribo") is None


@pytest.mark.parametrize(
    ("facts", "arguments", "words"),
    [
        (("rp2", "Raspberry Pi Pico with RP2040", 24, 352), (), "1.24, and needs 1.25"),
        (("esp32", "Generic ESP32 module with ESP32", 25, 512), (), "1.25, and needs 1.26"),
        (("rp2", "Raspberry Pi Pico2 with RP2350", 25, 352), (), "needs an RP2040"),
        (("esp32", "Generic ESP32S3 module with ESP32S3", 26, 512), (), "original ESP32"),
        (PICO_W, (), "Pico W is not supported"),
        (("rp2", "Raspberry Pi Pico 2 W with RP2350", 25, 352), (), "Pico 2 W with RP2350; "),
        (PICO, ("--board", "esp32"), "use --board pico"),
        ((*PICO[:3], 8), (), "KiB free"),
    ],
)
def test_a_board_that_will_not_do_is_left_as_it_was(cli, attach, facts, arguments, words):
    port = attach(*facts)
    outcome = cli("flash", "--port", port, *arguments)
    assert (outcome.status, words in outcome.err) == (1, True), outcome.err
    assert get(port, "boot.py") is None


def test_the_wrong_version_answering_is_a_failure(cli, attach, monkeypatch):
    monkeypatch.setattr(Answering, "identity", {"firmware": "0.1", "rig_name": ""})
    outcome = cli("flash", "--port", attach())
    assert (outcome.status, "version 0.1 answers" in outcome.err) == (1, True)


def test_a_test_under_way_is_not_interrupted(cli):
    rig = virtual_rig()
    rig.app.controller.arm(recipe())
    with served(rig, speed=1) as port:
        outcome = cli("flash", "--port", port)
    assert (outcome.status, "--force" in outcome.err) == (1, True)
    assert rig.app.controller.run


@pytest.mark.parametrize(("ports", "status"), [([], 1), (["one", "two"], 2)])
def test_it_does_not_guess_among_ports(cli, monkeypatch, ports, status):
    monkeypatch.setattr(flash, "candidate_ports", lambda: ports)
    outcome = cli("flash")
    assert (outcome.status, "--port" in outcome.err) == (status, True)
