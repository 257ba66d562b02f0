"""Run by MicroPython beside a compiled build: `crashing.py FOLDER` crashes it in several places.

After each report, what the folder has kept is printed as JSON.
"""

import json
import sys

FOLDER = sys.argv[1]


class Files:
    def open(self, path, mode):
        return open(FOLDER + path, mode)


def in_a_method():
    tribo.control.Thermal({"motor_rated_ma": 0, "motor_thermal_s": 1}).add(1, 1, 1)


def in_a_page():
    tribo.control.Run({"steps": [{}]}, {}, None)


def in_a_comprehension():
    tribo.store.Recorder({"cycles_per_row": 1, "cycles_per_loop": 1}).add_cycle(None)


sys.path.insert(0, FOLDER)
import tribo.control  # noqa: E402
import tribo.crash  # noqa: E402
import tribo.store  # noqa: E402

for crash in (in_a_method, in_a_page, in_a_comprehension):
    try:
        crash()
    except Exception as error:
        tribo.crash.report(Files(), error, 1_800_000_000)
    print(json.dumps([crash.__name__, tribo.crash.last_crash(Files()).decode()]))
