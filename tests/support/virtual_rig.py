"""The reference rig in the simulator, for tests."""

import tomllib

from tests.support.builds import firmware_for, linked_folder
from tests.support.reference_rig import SETTINGS
from tribo_host._config import load_rig
from tribo_host._config.boards import board_config, board_kind
from tribo_host._resources import shipped
from tribo_sim.firmware import firmware_in
from tribo_sim.options import Options
from tribo_sim.rig import VirtualRig

BOARDS = ("pico", "esp32")
DRIVES = sorted(path.stem for path in shipped("boards", "drives").glob("*.toml"))


def reference_config(board="pico", drive="delta-ms300", **settings):
    profile = tomllib.loads(shipped("boards", "drives", f"{drive}.toml").read_text())
    return {
        "format": 1,
        "board": board,
        "rig_name": "reference rig",
        "sample_rate_sps": 2000 if board == "pico" else 1000,
        "rig": SETTINGS | settings,
        "drive": profile | {"address": 1, "baud": 19200},
        "pins": {},
    }


def virtual_rig(
    board="pico", drive="delta-ms300", settings=None, files=None, apart=False, **options
):
    """With the linked firmware running; `apart`, in modules that no other thread's rig uses."""
    config = reference_config(board, drive, **(settings or {}))
    firmware = firmware_in(linked_folder(board)) if apart else firmware_for(board)
    return VirtualRig(config, Options(**options), firmware, files)


def fitted_config(rig_name, board="pico", drive="delta-ms300", **settings):
    """A shipped rig's, or that of a file."""
    config = board_config(board, load_rig(rig_name))
    config["rig"] |= settings
    return config | {"drive": reference_config(board, drive)["drive"]}


def fitted_rig(rig_name, board="pico", drive="delta-ms300", settings=None, **options):
    """With the firmware that is linked for its parts."""
    config = fitted_config(rig_name, board, drive, **(settings or {}))
    kind = board_kind(board).fitted(config)
    firmware = firmware_for(board, converter=kind.converter, has_inputs=kind.has_inputs)
    return VirtualRig(config, Options(**options), firmware)


def bare_rig(board="pico", drive="delta-ms300", **options):
    """Without firmware: the test works `rig.board` itself."""
    return VirtualRig(reference_config(board, drive), Options(**options), firmware=None)


def recipe(load_n=800, rpm=206, cycles=10, **more):
    step = {"load_mn": round(load_n * 1000), "speed_mrpm": round(rpm * 1000), "cycles": cycles}
    return {"name": "test", "steps": [step], **more}


# An ideal contact at 800 N: mu, rpm, J a cycle, W, and the two bearings' lives in hours.
KNOWN_ANSWERS = [
    (0.18, 50, 28.8, 24.0, (400_500, 814_600)),
    (0.18, 206.6, 28.8, 99.2, (88_740, 196_300)),
    (0.5, 206.6, 80.0, 275.5, (4_471, 99_490)),
    (1.0, 50, 160.0, 133.3, (2_337, 121_700)),
    (1.0, 206.6, 160.0, 550.9, (564, 29_390)),
]


def bearing_hours(turn):
    """The lives of new bearings, if every turn were this one (a true turn or a cycle)."""
    damages = (turn.crank_side_damage, turn.pulley_side_damage)
    return tuple(1e18 / damage * turn.period_us / 3.6e9 for damage in damages)
