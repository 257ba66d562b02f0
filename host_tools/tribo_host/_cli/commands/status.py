"""`tribo status`: what a rig is doing."""

import typer

from tribo_host._cli.options import JsonOption, PortOption, connected


def status(port: PortOption = None, as_json: JsonOption = False) -> None:
    """Show what the rig is doing. It does not disturb a test."""
    from tribo_host._report.status_text import status_lines
    from tribo_host._report.wording import printable
    from tribo_host._results.documents import json_text

    with connected(port) as rig:
        document = rig.status()
    if as_json:
        print(json_text(document), end="")
        return
    for label, text in status_lines(document):
        print(f"{label:<12}{printable(text)}")


def register(app: typer.Typer) -> None:
    app.command()(status)
