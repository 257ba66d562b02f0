"""Many rigs through one broker to one page, on loopback: how late the page is, and its memory.

Each rig has its own connection, and sends a status and a cycle for every turn at 206 rpm. That is
seven times what `tribo watch --mqtt` sends, which gathers the cycles of two seconds.
"""

import importlib
import shutil
import statistics
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing
from itertools import count
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from tribo_host._watch.broker import Broker
from tribo_host._watch.messages import Cycles, Point, Status
from tribo_host._watch.publisher import Publisher

# The harness belongs to the tests, which have no type annotations.
_watching = importlib.import_module("tests.support.watching")

_RIGS = 200
_PERIOD_S = 60 / 206
_MINUTES = 6
_LEAST_CYCLES = r"""() => {
    const texts = [...document.querySelectorAll(".rig .done")].map((each) => each.textContent);
    return [texts.length, Math.min(...texts.map((text) => +text.split("·")[1].replace(/\D/g, "")))];
}"""


def _publish(url: str, began_s: float, leaving: threading.Event) -> None:
    with closing(Publisher(Broker.at(url, ""), lambda part, text: None)) as publisher:
        for cycle in count(1):
            if leaving.wait(began_s + cycle * _PERIOD_S - time.monotonic()):
                return
            point = Point(cycle=cycle, mu=0.18 + cycle % 7 / 1000, load_n=800, rpm=206, wear_um=1)
            for rig in (f"rig-{number:03}" for number in range(_RIGS)):
                test = {"run": 1, "test": "wear", "cycles": cycle, "progress": cycle / 1e4}
                test |= point.model_dump(include={"mu", "load_n", "rpm"})
                item = {"unique_id": rig, "rig_name": rig, "online": True, "state": "running"}
                publisher.take(rig, Status.model_validate(item | test))
                publisher.take(rig, Cycles(run=1, cycles=[point]))


def _lags_s(page: Page, began_s: float) -> Iterator[float]:
    """For a minute: the age of the oldest cycle that some rig's card has yet to show."""
    end_s = time.monotonic() + 60
    while time.monotonic() < end_s:
        cards, cycle = page.evaluate(_LEAST_CYCLES)
        if cards != _RIGS:
            raise RuntimeError(f"the page shows {cards} rigs")
        yield time.monotonic() - began_s - (cycle + 1) * _PERIOD_S
        time.sleep(0.23)


def _usage(process_id: int) -> tuple[float, float]:
    """Resident megabytes, and processor seconds."""
    fields = Path(f"/proc/{process_id}/stat").read_text().rpartition(") ")[2].split()
    return int(fields[21]) * 4096 / 1e6, (int(fields[11]) + int(fields[12])) / 100


def main() -> None:
    if not (_watching.MOSQUITTO and (chromium := shutil.which("chromium"))):
        print("skipped: it needs Debian's `mosquitto` and `chromium`")
        return
    leaving, began_s = threading.Event(), time.monotonic() + 5
    with (
        tempfile.TemporaryDirectory() as folder,
        _watching.Broker(Path(folder)) as broker,
        _watching.Watch(Path(folder), "--from-mqtt", broker.url) as watch,
        sync_playwright() as playwright,
    ):
        rigs = threading.Thread(target=_publish, args=(broker.url, began_s, leaving))
        rigs.start()
        try:
            page = playwright.chromium.launch(executable_path=chromium).new_page()
            page.goto(watch.url)
            page.locator(".rig").nth(_RIGS - 1).wait_for()
            print(f"{_RIGS} rigs, {2 * _RIGS / _PERIOD_S:.0f} messages a second\n")
            print("| Minute | Page behind, median, s | At most, s | Memory, MB | Processor, % |")
            print("|---|---|---|---|---|")
            for minute in range(1, _MINUTES + 1):
                before_s = _usage(watch.process.pid)[1]
                lags_s = list(_lags_s(page, began_s))
                memory_mb, busy_s = _usage(watch.process.pid)
                print(
                    f"| {minute} | {statistics.median(lags_s):.2f} | {max(lags_s):.2f} "
                    f"| {memory_mb:.1f} | {(busy_s - before_s) / 0.6:.0f} |",
                    flush=True,
                )
        finally:
            leaving.set()
            rigs.join()
