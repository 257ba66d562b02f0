"""`tribo doctor`: checks a rig's wiring and parts."""

import sys
from contextlib import redirect_stdout
from dataclasses import asdict
from typing import Annotated

import typer

from tribo_host._cli.options import JsonOption, PortOption

_COLOURS = {"ok": "green", "warning": "yellow", "failed": "red", "not checked": None}


def doctor(
    port: PortOption = None,
    hands_on: Annotated[
        bool,
        typer.Option("--hands-on", help="Also ask you to turn the crank and open the stop inputs."),
    ] = False,
    seconds: Annotated[
        float, typer.Option(min=1, max=600, help="How long to watch the converter's stream.")
    ] = 5,
    as_json: JsonOption = False,
) -> None:
    """Check a rig's wiring and parts. The motor stays off.

    It covers converter, gauges, encoder, drive, stop circuit and memory, and shows the last crash.
    """
    from tribo_host._link.service.doctor import examine
    from tribo_host._link.service.last_crash import connect_or_tell_crash
    from tribo_host._results.documents import json_text

    findings = []
    with (
        connect_or_tell_crash(port) as client,
        redirect_stdout(sys.stderr if as_json else sys.stdout),
    ):
        for finding in examine(client, seconds, hands_on):
            findings.append(finding)
            verdict = typer.style(f"{finding.verdict:<13}", fg=_COLOURS[finding.verdict])
            found = finding.found.replace("\n", f"\n{'':<4}")
            typer.echo(f"{finding.check:<20}{verdict}{found}")
            if finding.advice:
                typer.echo(f"{'':<33}-> {finding.advice}")
    passed = all(finding.verdict != "failed" for finding in findings)
    if as_json:
        checks = [asdict(finding) for finding in findings]
        print(json_text({"format": 1, **client.identity, "ok": passed, "checks": checks}), end="")
    raise typer.Exit(0 if passed else 1)


def register(app: typer.Typer) -> None:
    app.command()(doctor)
