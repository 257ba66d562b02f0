"""Installs a MicroPython image. Neither way erases the board's files."""

import contextlib
import glob
import string
import struct
import subprocess
import sys
import time
from pathlib import Path

from tribo_host._config.boards import BOARDS, BoardKind
from tribo_host._errors import InputError, RigError

_LARGEST_BYTES = 8 << 20
_UF2_BLOCK_BYTES = 512
_UF2_MAGIC = b"UF2\nWQ]\x9e"
_RP2040_FAMILY = 0xE48BFF56
_ESP_MAGIC = 0xE9
_ESP32_LOADER_ADDRESS = 0x1000
_ESP32_PARTITION_TABLE = 0x8000 - _ESP32_LOADER_ADDRESS
_MOUNTS = ("/media/*", "/media/*/*", "/run/media/*/*", "/mnt/*", "/Volumes/*")


def image_kind(image: Path) -> BoardKind:
    """The board that an image is for, by its contents."""
    with image.open("rb") as file:
        data = file.read(_LARGEST_BYTES)
    if data.startswith(_UF2_MAGIC) and len(data) >= _UF2_BLOCK_BYTES:
        blocks, family = struct.unpack_from("<II", data, 24)
        if family != _RP2040_FAMILY:
            raise InputError(f"{image}: not for the RP2040; see {BOARDS['pico'].download_page}")
        if len(data) < blocks * _UF2_BLOCK_BYTES:
            raise InputError(f"{image}: cut short; download it again")
        return BOARDS["pico"]
    has_partitions = data[_ESP32_PARTITION_TABLE : _ESP32_PARTITION_TABLE + 2] == b"\xaa\x50"
    if has_partitions and data[0] == _ESP_MAGIC and data[12:14] == b"\0\0":  # chip id 0
        return BOARDS["esp32"]
    pages = " or ".join(kind.download_page for kind in BOARDS.values())
    raise InputError(f"{image}: not a MicroPython image for these boards; get one from {pages}")


def boot_drives(named: Path | None) -> list[Path]:
    """Where a Pico in its bootloader is mounted."""
    places = [Path(place) for pattern in _MOUNTS for place in glob.glob(pattern)]
    if sys.platform == "win32":
        places = [Path(f"{letter}:/") for letter in string.ascii_uppercase[3:]]
    drives = []
    for place in [named] if named else places:
        with contextlib.suppress(OSError):
            if b"RPI-RP2" in (place / "INFO_UF2.TXT").read_bytes():
                drives.append(place)
    return drives


def copy_uf2(image: Path, named_drive: Path | None, wait_s: float) -> None:
    deadline = time.monotonic() + wait_s
    while not (drives := boot_drives(named_drive)):
        if time.monotonic() > deadline:
            raise RigError(
                "no RPI-RP2 drive appeared; plug the Pico in with BOOTSEL held, "
                "and if the drive is not found give its folder with --drive"
            )
        time.sleep(0.2)
    if len(drives) > 1:
        raise InputError(f"several Picos wait for an image: {drives}; choose one with --drive")
    data = image.read_bytes()
    try:
        (drives[0] / "micropython.uf2").write_bytes(data)
    except OSError as error:
        if boot_drives(drives[0]):  # else the Pico took the last block and rebooted at once
            raise RigError(f"{drives[0]}: the image was not copied ({error.strerror})") from None


def write_esp32(image: Path, port: str) -> None:
    command = ["--chip", "esp32", "--port", port, "--baud", "460800", "write-flash"]
    command += [hex(_ESP32_LOADER_ADDRESS), str(image.resolve())]
    if subprocess.run([sys.executable, "-m", "esptool", *command]).returncode:
        raise RigError(f"{port}: esptool could not write the image; hold BOOT and try again")
