"""How long `tribo runs` takes over a thousand runs, and `import tribo_host`."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import tribo_host

_RUNS = 1000
_TRIES = 3


def _best_s(*command: str | Path) -> float:
    times_s = []
    for _ in range(_TRIES):
        began_s = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times_s.append(time.perf_counter() - began_s)
    return min(times_s)


def main() -> None:
    tribo = Path(sys.executable).with_name("tribo")
    with tempfile.TemporaryDirectory() as name:
        one, many = Path(name, "one"), Path(name, "many")
        tribo_host.simulate("demo", out=one)
        for number in range(_RUNS):
            shutil.copytree(one, many / f"rig-{number % 10}" / f"run-{number}")
        print(f"{_RUNS} runs as a table: {_best_s(tribo, 'runs', many):.2f} s")
        print(f"{_RUNS} runs as JSON: {_best_s(tribo, 'runs', many, '--json'):.2f} s")
    importing_s = _best_s(sys.executable, "-c", "import tribo_host")
    print(f"starting Python and importing tribo_host: {importing_s:.2f} s")
