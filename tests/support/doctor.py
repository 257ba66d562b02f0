"""`tribo doctor` on a virtual rig."""

import json

from tribo_sim.pty_console import served

SPEED = 20


def examine(cli, rig, *options, each_step=None):
    with served(rig, SPEED, each_step) as port:
        outcome = cli("doctor", "--port", port, "--json", "--seconds", 2, *options)
    checks = {check["check"]: check for check in json.loads(outcome.out)["checks"]}
    failed = {
        name: check["advice"] for name, check in checks.items() if check["verdict"] == "failed"
    }
    assert outcome.status == bool(failed)
    assert rig.started_us < 0
    return checks, failed
