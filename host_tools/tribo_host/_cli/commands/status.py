"""`tribo status`: what a rig is doing."""

from contextlib import suppress

import typer

from tribo_host._cli.options import JsonOption, PortOption


def status(port: PortOption = None, as_json: JsonOption = False) -> None:
    """Show what the rig is doing. It does not disturb a test."""
    from tribo_host._link import Refusal, connect
    from tribo_host._report.status_text import status_document, status_lines
    from tribo_host._report.wording import printable
    from tribo_host._results.documents import json_text

    with connect(port) as client:
        document = {"format": 1, "port": client.port, **client.identity}
        document |= status_document(client.call("status"))
        runs = client.call("runs")["runs"]
        waiting = [run for run in runs if not client.call("describe", run=run)["collected"]]
        document |= {"runs": runs, "uncollected": waiting, "free_bytes": None}
        with suppress(Refusal):  # not while the crank turns
            document |= client.call("storage")
    if as_json:
        print(json_text(document), end="")
        return
    for label, text in status_lines(document):
        print(f"{label:<12}{printable(text)}")


def register(app: typer.Typer) -> None:
    app.command()(status)
