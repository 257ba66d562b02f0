"""The doctor's checks of the converter, the gauges and the resting encoder."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tribo.drivers.ads131m02 import TEST_CODE
from tribo.measure.forces import NEAR_CLIPPING
from tribo_host._link import Client
from tribo_host._link.service.finding import Finding
from tribo_host._link.service.remote_chain import RemoteChain
from tribo_host._report.wording import counted
from tribo_host._results.smearing import SLOWEST_SPS

_PARTS = ("friction", "load")
# The data sheet (SBAS853A, 8.3.9) gives the level no tolerance, but shares it between the channels.
_USUAL_TEST_LEVEL_ERROR = 0.05
_GROSS_TEST_LEVEL_ERROR = 0.25
_GREATEST_CHANNEL_DIFFERENCE = 0.10
_RATE_TOLERANCE = 0.02  # the board's loop times it to about 10 ms
_GREATEST_OFFSET_UV = 5_000  # the full signal of a 2 mV/V bridge
_READS = 4


class Chip(NamedTuple):
    uv_per_code: float
    greatest_noise_uv: float
    is_the_clock: bool  # of the samples, each of which has its CRC


CHIPS = {
    "ads131m02": Chip(18_750 / 2**23, 4.0, True),  # at gain 64; alone it gives 1.0 at 2 kSPS
    "hx711": Chip(4.3e6 / 256 / 2**23, 1.5, False),  # with 4.3 V on the bridge; alone 0.09
}


def converter(client: Client) -> Iterator[Finding]:
    reply = client.call("test_converter")
    if reply["error"]:
        found, _, cause = reply["error"].partition(": ")
        yield Finding("converter", "failed", found, cause or "check its supply, clock and wires")
        return
    if "rates_msps" in reply:
        yield Finding("converter", "ok", "two HX711s")
        yield from map(_hx711, _PARTS, reply["rates_msps"], reply["read_errors"])
        return
    yield Finding("converter", "ok", f"ADS131M02, ID 0x{reply['identity']:04X}")
    yield _self_test(reply["levels"])


def _hx711(part: str, rate_msps: int, read_errors: int) -> Finding:
    name, found = f"{part} HX711", f"{rate_msps / 1000:.0f} SPS"
    if read_errors:
        cause = "it misses pulses on PD_SCK: long wires, or 3.3 V pulses into 5 V logic"
        return Finding(name, "failed", f"{found}; {counted(read_errors, 'bad reading')}", cause)
    if round(rate_msps / 1000) < SLOWEST_SPS:
        return Finding(name, "warning", found, f"the uncertainty assumes {SLOWEST_SPS} or more")
    return Finding(name, "ok", found)


def _self_test(levels: list[list[int]]) -> Finding:
    shorted, plus, minus = np.array(levels)
    ratios = np.array([plus - shorted, shorted - minus]) / TEST_CODE
    worst = float(np.max(np.abs(ratios - 1)))
    apart = float(np.max(np.ptp(ratios, axis=1)))
    found = f"both channels' test levels within {worst:.1%}"
    cause = "a damaged converter, or its analogue supply is not 3.3 V"
    if worst > _GROSS_TEST_LEVEL_ERROR:
        return Finding("self-test", "failed", f"a test level is off by {worst:.0%}", cause)
    if apart > _GREATEST_CHANNEL_DIFFERENCE:
        return Finding("self-test", "failed", f"the channels differ by {apart:.0%}", cause)
    if worst > _USUAL_TEST_LEVEL_ERROR:
        advice = "the level is only nominal: if the analogue supply is 3.3 V, calibrate and go on"
        return Finding("self-test", "warning", found, advice)
    return Finding("self-test", "ok", found)


def stream(client: Client, chip: Chip, rate_sps: int, seconds: float) -> Iterator[Finding]:
    chain = RemoteChain(client)
    chain.wait_until(lambda: False, 0.2)  # past the restart that the self-test ends with
    first = chain.latest
    chain.wait_until(lambda: False, seconds)
    gone = {name: (chain.latest[name] - first[name]) % 2**30 for name in first}
    if chip.is_the_clock:
        yield from _frames(gone, rate_sps)
    drift_counts = min(gone["travel_counts"], 2**30 - gone["travel_counts"])
    yield Finding.of(
        "encoder at rest",
        drift_counts <= 2,
        counted(drift_counts, "count"),
        "the crank was moved, or noise reaches the encoder's cable",
    )


def _frames(gone: dict[str, int], rate_sps: int) -> Iterator[Finding]:
    missed = gone["samples_lost"] - gone["crc_errors"]
    measured_sps = 1000 * (gone["samples"] - missed) / gone["ticks_ms"]
    timed_sps = 1000 * gone["samples"] / gone["ticks_ms"]
    tolerance = _RATE_TOLERANCE + 20 / gone["ticks_ms"]
    yield Finding.of(
        "sample rate",
        abs(timed_sps / rate_sps - 1) <= tolerance and missed <= gone["samples"] / 10,
        f"{measured_sps:.0f} of {rate_sps} a second; {missed} missed",
        "the converter's clock is not 8.192 MHz, or its DRDY wire is loose",
    )
    yield Finding.of(
        "CRC errors",
        not gone["crc_errors"],
        f"{gone['crc_errors']} in {counted(gone['samples'], 'frame')}",
        "long or unscreened SPI wires, or noise from the drive: keep them apart",
    )


def gauges(
    client: Client, chip: Chip, settings: dict[str, int], calibration: Any
) -> Iterator[Finding]:
    replies = [client.call("samples")["data"] for _ in range(_READS)]
    shortest = min(map(len, replies))  # a small ring with unread samples in it holds fewer
    raw = b"".join(reply[:shortest] for reply in replies)
    codes = (np.frombuffer(raw, "<i4") << 8 >> 8).reshape(_READS, -1, 2)
    for channel, part in enumerate(_PARTS):
        known = calibration.get(part, {})
        newtons = abs(known.get("nn_per_code", settings["bridge_nn_per_code"])) / 1e9
        mean = float(codes[..., channel].mean())
        if abs(mean) > NEAR_CLIPPING:
            yield Finding(f"{part} offset", "failed", "off the scale", "an open bridge wire")
            continue
        noise = float(np.median(codes[..., channel].std(axis=1)))
        yield Finding.of(
            f"{part} noise",
            0 < noise * chip.uv_per_code <= chip.greatest_noise_uv,
            f"{noise * chip.uv_per_code:.2f} uV rms, {noise * newtons:.2f} N",
            "an unscreened cable, a noisy excitation, or vibration" if noise else "a stuck input",
        )
        if known:
            shift_n = abs(mean - known["zero_code"]) * newtons
            passed = shift_n <= settings["zero_band_mn"] / 1000
            found = f"{shift_n:.2f} N from the calibration zero"
        else:
            passed = abs(mean) * chip.uv_per_code <= _GREATEST_OFFSET_UV
            found = f"{mean * chip.uv_per_code:.0f} uV"
        cause = "the spring is not slack; or the bridge was overloaded or its excitation is wrong"
        yield Finding.of(f"{part} offset", passed, found, cause)
