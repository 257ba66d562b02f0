"""A long test on a virtual rig, for a follower to watch."""

from pathlib import Path

from tests.support.followed_run import ENDURANCE
from tests.support.virtual_rig import recipe, virtual_rig
from tribo.link import frames
from tribo_host._results import load_run
from tribo_sim.operator import Operator


class Script:
    """Arms a long test, which begins once a host follows, and acts at the given cycles."""

    def __init__(self, board, actions, seed=0):
        self.rig = virtual_rig(board, apart=True, seed=seed)
        self.rig.run_for(300)
        self.rig.app.controller.arm(recipe(cycles=ENDURANCE))
        self._operator = Operator(self.rig, resumes=True)
        self.actions = actions
        self._followed = False
        self._heard = b""
        send = self.rig.console.send
        self.rig.console.send = lambda data: (self._listen(data), send(data))

    def _listen(self, data):
        *lines, self._heard = (self._heard + data).split(b"\n")
        self._followed |= any(b'"live"' in (frames.decode(line) or [b""])[-1] for line in lines)

    def step(self):
        app = self.rig.app
        if self._followed:
            self._operator.step()
        run = app and app.controller.run
        if run and run.totals.cycles in self.actions:
            self.actions.pop(run.totals.cycles)()

    def stop(self):
        self.rig.app.controller.stop()


def only_run():
    (folder,) = Path("runs").glob("*/run-*")
    return load_run(folder)
