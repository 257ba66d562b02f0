"""`tribo collect`: copies runs off one rig or all of them."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tribo_host._cli.options import JsonOption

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
    from tribo_host._results.documents import json_text

    ports = list(dict.fromkeys(ports or []))
    clients, silent = connect_all(ports) if ports or every_rig else ([connect(None)], [])
    for error in silent:
        print(f"{'error' if ports else 'note'}: {error}", file=sys.stderr)
    try:
        outcomes = collect_from(clients, out, follow, search=not ports)
    except KeyboardInterrupt:
        print("Interrupted; the rig carries on. Collect again to go on from here.", file=sys.stderr)
        raise typer.Exit(130) from None
    if as_json:
        print(json_text({"format": 1, "rigs": [_document(each) for each in outcomes]}), end="")
    failed = [_tell(outcome, quiet=as_json) for outcome in outcomes]
    raise typer.Exit(1 if any(failed) or (ports and silent) else 0)


def _document(outcome: "RigOutcome") -> dict[str, Any]:
    runs = [
        {
            "run": each.run_id,
            "folder": each.folder and str(each.folder),
            "changed": each.changed,
            "released": each.released,
            "problem": each.problem or None,
        }
        for each in outcome.runs
    ]
    return {
        "port": outcome.port,
        **outcome.identity,
        "runs": runs,
        "problem": outcome.problem or None,
    }


def _tell(outcome: "RigOutcome", quiet: bool) -> bool:
    """True if something could not be collected, or the followed test ended on a fault."""
    from tribo_host._report import wording
    from tribo_host._report.summary_text import print_summary

    rig = wording.printable(outcome.identity["rig_name"])
    problems = [f"run {each.run_id}: {each.problem}" for each in outcome.runs if each.problem]
    problems += filter(None, [outcome.problem])
    for problem in problems:
        print(f"error: {rig}: {problem}", file=sys.stderr)
    followed = next((each.run for each in outcome.runs if each.run_id == outcome.followed_id), None)
    if not quiet and not outcome.problem:
        if followed:
            print_summary(followed)
        for each in outcome.runs:
            if each.run:
                print(f"{each.folder}: {wording.printable(wording.outcome(each.run))}")
        copied = sum(each.changed for each in outcome.runs)
        skipped = sum(not each.changed and not each.problem for each in outcome.runs)
        print(f"{rig}: {wording.counted(copied, 'run')} collected, {skipped} already here.")
        if followed and not followed.faulted:
            print("An end zero or masses taken from now on come with the next `tribo collect`.")
    return bool(problems or (followed and followed.faulted))


def register(app: typer.Typer) -> None:
    app.command()(collect)
