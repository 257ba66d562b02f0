"""`tribo collect`: copies runs off one rig or all of them."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tribo_host._cli.options import JsonOption, note

if TYPE_CHECKING:
    from tribo_host._link.session import RigOutcome


def collect(
    ports: Annotated[
        list[str] | None,
        typer.Option("--port", help="A serial port or URL; repeat it for several rigs."),
    ] = None,
    out: Annotated[Path, typer.Option("--out", help="Gets one folder for each rig.")] = Path(
        "runs"
    ),
    follow: Annotated[
        bool, typer.Option("--follow", help="First watch the test to its end, keeping every cycle.")
    ] = False,
    every_rig: Annotated[bool, typer.Option("--all", help="Serve every attached rig.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Copy the rig's runs into run folders. It resumes, verifies, and skips what it has."""
    from tribo_host._link import connect, connect_all
    from tribo_host._link.session import collect_from
    from tribo_host._report.wording import printable
    from tribo_host._results.documents import json_text

    ports = list(dict.fromkeys(ports or []))
    clients, silent = connect_all(ports) if ports or every_rig else ([connect(None)], [])
    for error in silent:
        note(f"{'error' if ports else 'note'}: {error}")
    try:
        outcomes = collect_from(clients, out, follow, search=not ports)
    except KeyboardInterrupt:
        note("Interrupted; the rig carries on. Collect again to go on from here.")
        raise typer.Exit(130) from None
    for outcome in outcomes:
        for kind, texts in (("warning", outcome.all_notes), ("error", outcome.problems)):
            for text in texts:
                note(printable(f"{kind}: {outcome.identity['rig_name']}: {text}"))
        if not (as_json or outcome.problem):
            _tell(outcome)
    if as_json:
        print(json_text({"format": 1, "rigs": [each.as_document() for each in outcomes]}), end="")
    raise typer.Exit(1 if any(each.failed for each in outcomes) or (ports and silent) else 0)


def _tell(outcome: "RigOutcome") -> None:
    from tribo_host._report import wording
    from tribo_host._report.summary_text import print_summary

    if outcome.followed:
        print_summary(outcome.followed)
    for each in outcome.runs:
        if each.run:
            print(f"{each.folder}: {wording.printable(wording.outcome(each.run))}")
    copied = wording.counted(sum(each.changed for each in outcome.runs), "run")
    skipped = sum(not each.changed and not each.problem for each in outcome.runs)
    rig = wording.printable(outcome.identity["rig_name"])
    print(f"{rig}: {copied} collected, {skipped} already here.")
    if outcome.followed and not outcome.followed.faulted:
        print("An end zero or masses taken from now on come with the next `tribo collect`.")


def register(app: typer.Typer) -> None:
    app.command()(collect)
