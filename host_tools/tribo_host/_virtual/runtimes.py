"""Runs a simulator job in this process, or under real MicroPython in a child."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import tribo
import tribo_sim
from tribo_host._errors import InputError, RigError
from tribo_sim.job import run_job

Message = dict[str, Any]
Report = Callable[[Message], None]
_HEAP = "heapsize=8M"  # the plant's floats and the whole flash live there too


def _micropython_command() -> list[str]:
    if importlib.util.find_spec("micropython_unix"):
        return [sys.executable, "-c", "import sys, micropython_unix as m; sys.exit(m.main())"]
    if program := shutil.which("micropython"):
        return [program]
    raise InputError("--runtime micropython: put MicroPython's unix port on the PATH")


def _run_under_micropython(job: Message, report: Report) -> None:
    command = [*_micropython_command(), "-X", _HEAP, "-m", "tribo_sim.job", "job.json"]
    with tempfile.TemporaryDirectory(prefix="tribo-sim-") as folder:
        # Copies, because other packages beside ours could hide MicroPython's own modules.
        for package in (tribo, tribo_sim):
            shutil.copytree(
                package.__path__[0],
                Path(folder, package.__name__),
                ignore=shutil.ignore_patterns("__pycache__"),
            )
        Path(folder, "job.json").write_text(json.dumps(job, ensure_ascii=False), encoding="utf-8")
        with subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | {"MICROPYPATH": f".frozen:{folder}"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as child:
            try:
                other_output = _relay(child, report)
            except BaseException:
                child.kill()
                raise
    if child.returncode:
        raise RigError(f"MicroPython ended with status {child.returncode}:\n{other_output}")


def _relay(child: "subprocess.Popen[str]", report: Report) -> str:
    other_output = ""
    for line in child.stdout or ():
        if line.startswith("{"):
            report(json.loads(line))
        else:
            other_output += line
    return other_output


RUNTIMES = {"cpython": run_job, "micropython": _run_under_micropython}
