"""Time and memory of `tribo report` on a 100-hour test with every cycle kept, and on a tenth."""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tribo_host._results import Event, Loop, Run, Totals, write_run_folder
from tribo_host._results.cycles import make_cycles

_CYCLES = 1_200_000
_LOOPS = 500
_MOST_S, _MOST_MB = 30, 1000
_COMMAND = "from tribo_host._cli import main; main()"


def main() -> None:
    print("| Cycles | cycles.csv | Output | Wall time | Processor time | Peak memory | Size |")
    print("|---" * 7 + "|")
    (_, tenth_s, tenth_mb), (wall_s, whole_s, whole_mb) = map(_measure, (_CYCLES // 10, _CYCLES))
    growth = whole_s / tenth_s, whole_mb / tenth_mb
    print(f"\nTen times the cycles: {growth[0]:.1f} x the time, {growth[1]:.1f} x the memory.")
    if wall_s > _MOST_S or whole_mb > _MOST_MB or max(growth) > 10:
        sys.exit(
            f"missed: the page must take under {_MOST_S} s and {_MOST_MB} MB, and grow linearly"
        )


def _measure(cycles: int) -> tuple[float, float, float]:
    """Returns the page's figures. The workbook's are only printed."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # In a process of its own: on Linux, a child's peak memory starts from its parent's.
        _timed("-c", f"from bench.report import write_run; write_run({cycles}, {name!r})")
        table_mb = (folder / "cycles.csv").stat().st_size / 1e6
        figures = []
        for out in (folder / "report.html", folder / "report.xlsx"):
            figures.append(_timed("-c", _COMMAND, "report", name, "--out", str(out)))
            wall_s, cpu_s, peak_mb = figures[-1]
            print(
                f"| {cycles:,} | {table_mb:.0f} MB | {out.suffix[1:]} | {wall_s:.1f} s "
                f"| {cpu_s:.1f} s | {peak_mb:.0f} MB | {out.stat().st_size / 1e6:.2f} MB |",
                flush=True,
            )
        return figures[0]


def _timed(*arguments: str) -> tuple[float, float, float]:
    """Wall seconds, processor seconds and peak megabytes of a new Python process."""
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    began = time.perf_counter()
    child = os.posix_spawn(
        sys.executable, [sys.executable, *arguments], os.environ, file_actions=quiet
    )
    _, status, usage = os.wait4(child, 0)
    if status:
        sys.exit(f"failed: {' '.join(arguments)}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6


def write_run(cycles: int, folder: str) -> None:
    """Made-up data with as many digits as a board gives."""
    random, number = np.random.default_rng(0), np.arange(1, cycles + 1)
    mu = np.round(
        0.18 + 0.07 * np.exp(-number / (cycles / 30)) + random.normal(0, 0.002, cycles), 6
    )
    load_n = np.round(800 - 30 * number / cycles + random.normal(0, 0.02, cycles), 3)
    energy_j = np.round(mu * load_n * 0.2, 6)
    table = make_cycles(
        cycle=number,
        time_s=np.round(number * 60 / 206, 3),
        distance_m=number * 0.2,
        rpm=np.round(random.normal(206, 0.05, cycles), 3),
        load_n=load_n,
        mu=mu,
        mu_energy=np.round(mu * 1.01, 6),
        mu_peak=np.round(mu * 1.3, 6),
        energy_j=energy_j,
        power_w=np.round(energy_j * 206 / 60, 6),
        wear_um=np.round((800 - load_n) * 25, 3),
        offset_n=np.round(random.normal(0, 0.1, cycles), 3),
    )
    sides = np.repeat([1e3, -1e3], 32)
    loops = [
        Loop.from_sectors(int(n), (sides * mu[n - 1] * load_n[n - 1]).tolist(), 100_000, 200_000)
        for n in number[:: cycles // _LOOPS]
    ]
    events = [Event("load-adjusted", int(n), n * 60 / 206) for n in number[:: cycles // 100]]
    run = Run(
        "long test", "simulated", "completed", table, Totals.from_rows(table), "", events, loops
    )
    write_run_folder(run, folder)
