"""`tribo stop`: ends the test on a rig."""

import typer

from tribo_host._cli.options import PortOption, connected


def stop(port: PortOption = None) -> None:
    """Stop the motor and end the test, or disarm it. This is no emergency stop."""
    from tribo_host._link import unless_stopped
    from tribo_host._report.status_text import after_stop

    with unless_stopped():
        rig = connected(port)
    with rig:
        reply = rig.stop()
        crank = rig.status()["crank"] if reply["was"] == "fault" else None
    print(after_stop(reply["was"], reply["state"], crank))


def register(app: typer.Typer) -> None:
    app.command()(stop)
