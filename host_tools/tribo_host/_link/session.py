"""Collects from several rigs at once, one thread each."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tribo_host._errors import RigError, file_problem
from tribo_host._link.archive import Archive
from tribo_host._link.client import Client
from tribo_host._link.collect import Collected, all_notes, collect_runs
from tribo_host._link.follow import Follower
from tribo_host._link.keeper import Keeper
from tribo_host._link.past import OWN_NAME_ADVICE
from tribo_host._link.rig_folder import Owner
from tribo_host._report.progress import RigProgress, progress_display
from tribo_host._results import Run


@dataclass
class RigOutcome:
    port: str
    identity: dict[str, Any]
    runs: list[Collected] = field(default_factory=list)
    followed_id: int = 0
    problem: str = ""
    notes: list[str] = field(default_factory=list)  # on the rig; each run has its own

    @property
    def followed(self) -> Run | None:
        return next((each.run for each in self.runs if each.run_id == self.followed_id), None)

    @property
    def problems(self) -> list[str]:
        of_runs = [f"run {each.run_id}: {each.problem}" for each in self.runs if each.problem]
        return [*of_runs, self.problem] if self.problem else of_runs

    @property
    def all_notes(self) -> list[str]:
        return all_notes(self.runs, self.notes)

    @property
    def failed(self) -> bool:
        """Something could not be collected, or the followed test ended on a fault."""
        return bool(self.problems or (self.followed and self.followed.faulted))

    def as_document(self) -> dict[str, Any]:
        runs = [
            {
                "run": each.run_id,
                "folder": each.folder and str(each.folder),
                "changed": each.changed,
                "released": each.released,
                "problem": each.problem or None,
            }
            for each in self.runs
        ]
        document = {"port": self.port, **self.identity, "runs": runs}
        return document | {"problem": self.problem or None, "notes": self.all_notes}


def collect_from(clients: list[Client], out: Path, follow: bool, search: bool) -> list[RigOutcome]:
    """Closes the clients. One rig's trouble does not stop the others."""
    cancelled = threading.Event()

    def serve(client: Client, progress: RigProgress) -> RigOutcome:
        outcome = RigOutcome(client.port, client.identity)
        try:
            archive = Archive(out, client)
            if follow:
                follower = Follower(client, progress, search)
                outcome.runs, outcome.notes = Keeper(follower, archive, progress).see_through()
                outcome.followed_id = follower.run_id
            else:
                outcome.runs, outcome.notes = collect_runs(client, archive, progress)
            progress.show("collected", 1)
        except RigError as error:
            outcome.problem = str(error)
        except OSError as error:
            outcome.problem = file_problem(error)
        finally:
            client.close()
        outcome.notes += _twin_notes(client, clients)
        if follow and outcome.problems and len(clients) > 1:  # the others may take days
            progress.say(f"given up: {outcome.problems[-1]}")
        return outcome

    with progress_display() as display, ThreadPoolExecutor(len(clients)) as pool:
        lines = [RigProgress(display, client.identity["rig_name"], cancelled) for client in clients]
        try:
            served = [pool.submit(serve, *each) for each in zip(clients, lines, strict=True)]
            wait(served)
        finally:
            cancelled.set()
    return [each.result() for each in served]


def _twin_notes(client: Client, clients: list[Client]) -> list[str]:
    rig = Owner.named_in(client.identity)
    return [
        f"the boards on {other.port} and {client.port} report the same id and name, so their runs "
        f"share a folder. Unless they are one board, {OWN_NAME_ADVICE}."
        for other in clients[: clients.index(client)]
        if Owner.named_in(other.identity) == rig
    ]
