"""The buttons that enter masses at every place that takes them, and what must be logged."""

from tests.support.micropython import ROOT
from tests.support.virtual_rig import recipe
from tribo_host._results.log import read_log

# Release 1.0.0 logged it, with 31.4 g and 144 g before the test and no final masses.
LAST_RUN = {"runs/000001.log": (ROOT / "tests/fixtures/v1/run/run.log").read_bytes()}
TWO_STEPS = recipe(steps=[recipe(cycles=2)["steps"][0] | {"weigh": 1}], repeat=2)
TYPE = ["ok"] * 8  # opens the editor, and takes the nearest weighing's seven digits
AT_HOME = ["ok", *TYPE]
WHILE_ARMED = ["ok", "up", "ok", "down", *TYPE, "stop", "down", *TYPE, "stop"]
AT_THE_STOP = ["ok", *TYPE]
EXPECTED = [
    [("after", 31_400_000, 0), ("after", 31_400_000, 144_000_000)],
    [("before", 31_400_000, 0), ("stop", 31_400_000, 0)],
]


def new_masses(logs):
    events = [read_log(log).events_of("masses")[-2:] for log in logs]
    keys = ("when", "moving_ug", "fixed_ug")
    return [[tuple(event.data[key] for key in keys) for event in each] for each in events]
