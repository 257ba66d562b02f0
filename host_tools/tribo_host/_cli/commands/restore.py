"""`tribo restore`."""

from pathlib import Path
from typing import Annotated

import typer

from tribo_host._cli.options import PortOption


def restore(
    path: Annotated[Path, typer.Argument(metavar="RUN", help="The rig's latest run, or its log.")],
    port: PortOption = None,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask.")] = False,
    keep_calibration: Annotated[
        bool, typer.Option("--keep-calibration", help="Restore only the odometer.")
    ] = False,
) -> None:
    """Put a run's calibration and odometer on a new or wiped board."""
    from tribo_host._link import connect
    from tribo_host._link.service import restore as service
    from tribo_host._results import load_run

    run = load_run(path)
    service.check_source(run)
    with connect(port) as client:
        service.restore(client, run, keep_calibration, lambda text: yes or typer.confirm(text))


def register(app: typer.Typer) -> None:
    app.command()(restore)
