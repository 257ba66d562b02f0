"""Examines a rig part by part. It never runs the motor."""

from collections.abc import Iterator
from typing import Any

from tribo.calibration import CALIBRATION_PARTS
from tribo.control.calibrate import bridge_doubts, span_remark
from tribo.errors import Refused
from tribo_host._link import Client
from tribo_host._link.service import drive_checks, input_checks, signal_checks
from tribo_host._link.service.calibration import survey_index, void_reason
from tribo_host._link.service.finding import Finding
from tribo_host._link.service.last_crash import last_crash
from tribo_host._link.service.remote_chain import RemoteChain
from tribo_host._phrases import say

_LEAST_HEAP_BYTES = 20_000
_LEAST_FLASH_BYTES = 100_000
_HAND_PATIENCE_S = 60
_BUTTONS = ("START", "STOP", "UP", "DOWN", "OK")
_HANDS_ON = "run again with --hands-on, beside the rig"


def _stop_circuit(chain: RemoteChain) -> Finding:
    opened = [name for name in ("estop", "guard") if chain.latest[f"{name}_open"]]
    return Finding.of(
        "stop circuit",
        not opened,
        " and ".join(opened) + " open" if opened else "estop and guard closed",
        "release the button and close the guard; or a wire is cut",
    )


def _opens(chain: RemoteChain, name: str, request: str) -> Finding:
    print(request)
    opened = chain.wait_until(lambda: chain.latest[f"{name}_open"], _HAND_PATIENCE_S)
    found = "opens" if opened else "did not open"
    return Finding.of(f"{name} input", opened, found, "its contact is bridged or wired to ground")


def _by_hand(chain: RemoteChain, counts_per_turn: int) -> Iterator[Finding]:
    yield _opens(chain, "guard", "Open the guard.")
    try:
        survey_index(chain, counts_per_turn, 1)
    except Refused as refusal:
        found, _, cause = str(refusal).partition(". ")
        yield Finding("encoder and index", "failed", found, cause)
    else:
        yield Finding("encoder and index", "ok", f"{counts_per_turn} counts between two pulses")
    yield _opens(chain, "estop", "Press the emergency stop. Afterwards, release it and press OK.")


def _calibration(health: dict[str, Any], settings: dict[str, int]) -> Finding:
    valid = health["calibration"]
    lacking = {
        part: void_reason(part, health, settings) for part in CALIBRATION_PARTS if part not in valid
    }
    if lacking:
        void = [f"{part} is void: {why}" for part, why in lacking.items() if why]
        missing = ", ".join(part for part, why in lacking.items() if not why)
        found = "; ".join([*void, f"missing: {missing}"] if missing else void)
        advice = "run `tribo calibrate`" + (", or flash the old settings again" if void else "")
        return Finding("calibration", "failed", found, advice)
    # Against itself, only its rating can speak against a gauge.
    doubts = [
        f"{part}: {say(span_remark(part, valid[part], {}, settings))}"
        for part in ("friction", "load")
        if bridge_doubts(part, valid[part], valid, settings)
    ]
    if doubts:
        advice = "it was made for other gauges or through a lever, or [bridges] is wrong"
        return Finding("calibration", "warning", " ".join(doubts), advice)
    return Finding("calibration", "ok", "complete")


def _board(client: Client, health: dict[str, Any], settings: dict[str, int]) -> Iterator[Finding]:
    yield Finding.of(
        "display",
        health["display"],
        "answers" if health["display"] else "does not answer",
        "its supply, or swapped SDA and SCL wires",
    )
    held = [name for bit, name in enumerate(_BUTTONS) if health["buttons_held"] >> bit & 1]
    yield Finding.of("buttons", not held, f"{', '.join(held) or 'none'} held", "stuck or shorted")
    yield _calibration(health, settings)
    damaged = client.call("status")["damaged"]
    found = "damaged: " + ", ".join(damaged) if damaged else "intact"
    yield Finding.of("stored files", not damaged, found, "failing flash, or edited by hand")
    yield last_crash(client)
    for name, free, least, cause in (
        ("flash", client.call("storage")["free_bytes"], _LEAST_FLASH_BYTES, "run `tribo collect`"),
        ("heap", health["free_heap_bytes"], _LEAST_HEAP_BYTES, "other code shares the board"),
    ):
        yield Finding.of(f"free {name}", free >= least, f"{free // 1000} kB", cause)


def examine(client: Client, seconds: float, hands_on: bool) -> Iterator[Finding]:
    settings, health = client.call("settings"), client.call("health")
    converter = list(signal_checks.converter(client))
    yield from converter
    streaming = converter[0].verdict == "ok"
    if streaming:
        chip = signal_checks.CHIPS[settings.get("converter", "ads131m02")]
        yield from signal_checks.stream(client, chip, health["sample_rate_sps"], seconds)
        yield from signal_checks.gauges(client, chip, settings["rig"], health["calibration"])
    else:
        yield Finding("gauges and encoder", "not checked", "they are read with the converter")
    yield from input_checks.slow_inputs(client, settings.get("inputs", {}))
    yield from drive_checks.drive(client, settings)
    chain = RemoteChain(client)
    yield _stop_circuit(chain)
    yield from _board(client, health, settings["rig"])
    if hands_on and streaming:
        yield from _by_hand(chain, settings["rig"]["counts_per_turn"])
    elif streaming:
        yield Finding("encoder and index", "not checked", "the crank must be turned", _HANDS_ON)
        yield Finding("stop inputs", "not checked", "each must be seen to open", _HANDS_ON)
