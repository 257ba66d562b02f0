"""`tribo flash`: from an attached board to firmware that answers."""

import contextlib
import time
from pathlib import Path

from tribo import VERSION
from tribo_host._config.boards import BOARDS, BoardKind, board_config
from tribo_host._errors import InputError, RigError
from tribo_host._install import build, held_calibration, images, install
from tribo_host._install.kernel_check import check_kernel, unproven
from tribo_host._install.prompt import open_prompt
from tribo_host._install.runtime_check import identify, refuse_pico_w, refuse_pico_w_image
from tribo_host._link import Client, LinkDown, candidate_ports
from tribo_host._link.client import Unanswered
from tribo_host._link.port_claims import NEW_PORTS, claimed
from tribo_host._link.serial_port import PortInUse, other_users

# Shares of the wait: for a board to say whether a test is running, and to answer at its prompt.
_ASK_SHARE = 1 / 10
_SILENCE_SHARE = 1 / 3


def flash(
    wishes: install.Wishes,
    *,
    kind: BoardKind | None,
    port: str | None,
    image: Path | None,
    drive: Path | None,
    force: bool,
    wait_s: float,
) -> None:
    if image:
        image_kind = images.image_kind(image)
        if kind and kind is not image_kind:
            raise InputError(f"{image}: an image for {image_kind.name}, not {kind.name}")
        kind = image_kind
        if kind is BOARDS["pico"]:
            refuse_pico_w_image(image)
    # Bad input must show before the board is disturbed.
    build.recipe_files(wishes.rig, wishes.recipes)
    if wishes.pins_file and not kind:
        raise InputError("--pins needs --board, to check the pins against that chip")
    board_config(kind.name if kind else "pico", wishes.rig, wishes.pins_file)

    is_uf2 = kind is BOARDS["pico"]
    with contextlib.ExitStack() as claims:  # `tribo watch` keeps off meanwhile
        claims.enter_context(claimed(NEW_PORTS))
        if image and is_uf2 and not port and images.boot_drives(drive):
            port = _install_uf2(image, drive, None, wait_s)
        else:
            port = port or _only_port()
            claims.enter_context(claimed(port))
            if not force:
                _require_idle(port, wait_s * _ASK_SHARE)
            if image and is_uf2:
                port = _install_uf2(image, drive, port, wait_s)
            elif image:
                images.write_esp32(image, port)
        _install_firmware(wishes, kind, port, wait_s)


def _install_firmware(
    wishes: install.Wishes, kind: BoardKind | None, port: str, wait_s: float
) -> None:
    with open_prompt(port, wait_s * _SILENCE_SHARE) as prompt:
        try:
            runtime = prompt.runtime()
            kind = identify(runtime, kind)
            files = install.plan(prompt, kind, wishes)
            same_manifest = prompt.holds(build.MANIFEST, files[build.MANIFEST])
            written = install.copy(prompt, unproven(files), runtime.free_bytes)
        except (InputError, RigError):
            prompt.start_firmware()  # main.py runs it only if it is whole
            raise
        void_notes = held_calibration.void_notes(prompt, files)
        check_kernel(prompt)
        prompt.write(build.MANIFEST, files[build.MANIFEST])
        prompt.start_firmware()
    print(f"Wrote {written - same_manifest} of {len(files)} files; all match by hash.")
    print("The measuring code gives the known integers.")
    rig_name = _confirm(port, wait_s)
    print(f"tribo {VERSION} answers on {port} ({kind.title}, {rig_name}).")
    if void_notes:
        print(*void_notes, sep="\n")
        print("The rig runs no test until then, or until it has its old settings again.")


def _only_port() -> str:
    ports = candidate_ports()
    if not ports:
        raise RigError(
            "no board found: plug one in, or name its port with --port. "
            "A new Pico has no port until it is given MicroPython with --image"
        )
    if len(ports) > 1:
        raise InputError(f"several boards are attached: {', '.join(ports)}; choose with --port")
    return ports[0]


def _require_idle(port: str, patience_s: float) -> None:
    unknown = "A test may be under way; --force flashes all the same, and ends it as interrupted"
    if other_users(port):
        raise RigError(f"{PortInUse(port)}. {unknown}")
    try:
        with Client(port, patience_s=patience_s, show=lambda _: None) as client:
            status = client.call("status")
    except RigError as error:
        if isinstance(error, LinkDown) and not isinstance(error, PortInUse | Unanswered):
            return  # no firmware runs, so no test does
        raise RigError(f"{error}. {unknown}") from None
    if status["busy"]:
        raise RigError(
            f"{port}: a test is under way ({status['state']}); let it end, "
            "or give --force to end it as interrupted"
        )


def _install_uf2(image: Path, drive: Path | None, port: str | None, wait_s: float) -> str:
    """Returns the port that the Pico comes back on."""
    others = set(candidate_ports()) - {port}
    if port and not images.boot_drives(drive):
        with open_prompt(port) as prompt:
            try:
                refuse_pico_w(prompt.runtime())  # the image would take away its name
            except RigError:
                prompt.start_firmware()
                raise
            prompt.enter_bootloader()
    images.copy_uf2(image, drive, wait_s)
    print(f"Copied {image.name}.")
    deadline = time.monotonic() + wait_s
    while time.monotonic() < deadline:
        time.sleep(1)  # also lets the system finish setting up the new port
        for each in sorted(set(candidate_ports()) - others) or ([port] if port else []):
            with contextlib.suppress(RigError), open_prompt(each):
                return each
    raise RigError("the Pico did not come back as a serial port; unplug it and flash again")


def _confirm(port: str, wait_s: float) -> str:
    try:
        with Client(port, patience_s=wait_s) as client:
            identity = client.identity
    except LinkDown:
        raise RigError(
            f"{port}: the files are installed, but the firmware does not answer; "
            f"`mpremote connect {port} repl` and Ctrl-D show why"
        ) from None
    if identity["firmware"] != VERSION:
        raise RigError(f"{port}: version {identity['firmware']} answers, not {VERSION}")
    return str(identity["rig_name"])
