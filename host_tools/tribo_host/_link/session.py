"""Collects from several rigs at once, one thread each."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tribo_host._errors import RigError
from tribo_host._link.archive import Archive
from tribo_host._link.client import Client
from tribo_host._link.collect import Collected, collect_runs
from tribo_host._link.follow import Follower
from tribo_host._report.progress import RigProgress, progress_display


@dataclass
class RigOutcome:
    port: str
    identity: dict[str, Any]
    runs: list[Collected] = field(default_factory=list)
    followed_id: int = 0
    problem: str = ""


def collect_from(clients: list[Client], out: Path, follow: bool, search: bool) -> list[RigOutcome]:
    """Closes the clients. One rig's trouble does not stop the others."""
    cancelled = threading.Event()

    def serve(client: Client, progress: RigProgress) -> RigOutcome:
        outcome = RigOutcome(client.port, client.identity)
        try:
            archive = Archive(out, client.identity)
            if follow:
                follower = Follower(client, archive, progress, search)
                outcome.runs = follower.follow_and_collect()
                outcome.followed_id = follower.run_id
            else:
                outcome.runs = collect_runs(client, archive, progress)
            progress.show("collected", 1)
        except RigError as error:
            outcome.problem = str(error)
        finally:
            client.close()
        return outcome

    with progress_display() as display, ThreadPoolExecutor(len(clients)) as pool:
        lines = [RigProgress(display, client.identity["rig_name"], cancelled) for client in clients]
        try:
            return list(pool.map(serve, clients, lines))
        finally:
            cancelled.set()
