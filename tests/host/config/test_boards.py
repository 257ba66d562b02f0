import pytest

from tribo.settings import check_settings
from tribo_host import InputError
from tribo_host._config import load_rig
from tribo_host._config.boards import BOARDS, board_config, load_pins


def pins_with(tmp_path, board, lines):
    path = tmp_path / "pins.toml"
    path.write_text(f"[pins]\n{lines}\n")
    return load_pins(BOARDS[board], path)


@pytest.mark.parametrize(("board", "rate"), [("pico", 2000), ("esp32", 1000)])
def test_shipped_boards_give_a_config_that_the_firmware_accepts(board, rate):
    config = board_config(board, load_rig(None))
    check_settings(config["rig"])
    assert (config["board"], config["sample_rate_sps"]) == (board, rate)
    assert len(set(config["pins"].values())) == len(config["pins"])


def test_a_pins_file_changes_only_what_it_names(tmp_path):
    pins = pins_with(tmp_path, "pico", "run_enable = 26\ndrive_tx = 28")
    assert pins == load_pins(BOARDS["pico"]) | {"run_enable": 26, "drive_tx": 28}


@pytest.mark.parametrize(
    ("board", "lines", "words"),
    [
        ("pico", "lamp = 15", "lamp: GPIO 15 is used twice, by run_enable"),
        ("pico", "guard = 23", "not on the Pico's header"),
        ("pico", "guard = -1", "not on the Pico's header"),
        ("pico", "run_enable = 25\nindex_echo = 26", "not on the Pico's header"),
        ("pico", "encoder_b = 5", "must be the GPIO after encoder_a, 3"),
        ("pico", "drive_tx = 26", "use 0, 4, 8, 12, 16, 20 or 28"),
        ("pico", "drive_rx = 5", "use 1, 13 or 17"),
        ("pico", "display_sda = 27", "cannot carry that I2C signal"),
        ("pico", "display_scl = 5", "use 3, 7, 11, 15, 19 or 27"),
        ("pico", "run_enabel = 5", "did you mean 'run_enable'"),
        ("pico", 'lamp = "GP5"', "whole number"),
        ("esp32", "lamp = 6", "wired to the flash"),
        ("esp32", "buzzer = 1", "console"),
        ("esp32", "estop = 12", "flash voltage"),
        ("esp32", "guard = 20", "not a pin"),
        ("esp32", "estop = 34\nconverter_drdy = 32", "without a pull-up"),
        ("esp32", "run_enable = 14\nconverter_sck = 25", "toggles at boot"),
        ("esp32", "run_enable = 5\nconverter_cs = 25", "strapping"),
        ("esp32", "index_echo = 0", "unknown key"),
    ],
)
def test_a_pin_that_cannot_work_is_refused_at_its_line(tmp_path, board, lines, words):
    with pytest.raises(InputError, match=r"pins\.toml.*2") as refused:
        pins_with(tmp_path, board, lines)
    assert words in str(refused.value)


def test_an_unknown_board_is_refused_with_the_choices():
    with pytest.raises(InputError, match="pico or esp32"):
        board_config("uno", load_rig(None))
