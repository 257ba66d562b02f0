"""A thread for each port that may have a rig, for as long as the port is there."""

import re
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from tribo_host._errors import InputError, RigError, file_problem
from tribo_host._link import Client, candidate_ports
from tribo_host._link.port_claims import NEW_PORTS, is_claimed, watching
from tribo_host._report.progress import Cancelled
from tribo_host._watch.lab import Lab
from tribo_host._watch.messages import Message, Status
from tribo_host._watch.visit import Memory, PortClaimed, Visit

_RETRY_S = 1.0
_LONGEST_RETRY_S = 60.0  # on a port that was only found, and may be another instrument's
_SEARCH_EVERY_S = 2.0
_LEAVE_S = 10.0

Say = Callable[[str, str], None]  # about whom, and what


class Ports:
    """Those that were named or, with `search`, whichever look like a board's."""

    def __init__(self, named: list[str], search: bool, out: Path, lab: Lab, say: Say) -> None:
        self._named, self._search, self._out, self._lab, self._say = named, search, out, lab, say
        self._leaving = threading.Event()
        self._threads: dict[str, threading.Thread] = {}
        self._present: set[str] = set()
        self._searched_s = -_SEARCH_EVERY_S
        self._memories: dict[str, Memory] = {}  # by rig, which may come back on another port
        self._online: set[str] = set()  # by id
        self._last: dict[str, Status] = {}  # by port, of the rig that was on it
        self._naming = threading.Lock()

    def step(self) -> None:
        if time.monotonic() - self._searched_s < _SEARCH_EVERY_S:
            return
        self._searched_s = time.monotonic()
        with suppress(OSError):  # a device went away while they were listed
            self._present = {*self._named, *(candidate_ports() if self._search else ())}
        self._threads = {port: each for port, each in self._threads.items() if each.is_alive()}
        for port in self._present - set(self._threads):
            self._threads[port] = threading.Thread(target=self._attend, args=(port,), daemon=True)
            self._threads[port].start()

    def close(self) -> None:
        self._leaving.set()
        end_s = time.monotonic() + _LEAVE_S
        for thread in self._threads.values():
            thread.join(max(end_s - time.monotonic(), 0))

    def _attend(self, port: str) -> None:
        said, retry_s = "", _RETRY_S
        while port in self._present and not self._leaving.is_set():
            is_lent = False
            try:
                self._visit(port)
            except Cancelled:
                return
            except PortClaimed:
                problem, is_lent = "another tribo command has its port", True
            except (RigError, InputError) as error:
                problem = str(error)
            except OSError as error:
                problem = file_problem(error)
            except Exception:  # one rig's surprise must not end the watch, nor go unseen
                problem = traceback.format_exc().strip()
            last = self._last.get(port)
            if last and last.online:
                said = ""
            if last and last.unique_id not in self._online:
                self._last[port] = self._offline(last, problem.rpartition("\n")[2], is_lent)
            if problem != said:
                self._say(last.rig_name if last else port, said := problem)
            is_wanted = last or is_lent or port in self._named
            retry_s = _RETRY_S if is_wanted else min(2 * retry_s, _LONGEST_RETRY_S)
            self._leaving.wait(retry_s)
        last = self._last.pop(port, None)
        if last and last.lent and last.unique_id not in self._online:
            self._offline(last, f"{port} has gone", is_lent=False)

    def _offline(self, last: Status, problem: str, is_lent: bool) -> Status:
        """The lab is told, if that is news."""
        if last.online or last.lent != is_lent:
            change = {"online": False, "lent": is_lent, "problem": problem}
            last = Status.model_validate(last.model_dump() | change)
            self._lab.take(last.unique_id, last, is_local=True)
        return last

    def _visit(self, port: str) -> None:
        with watching(port) as is_own:
            if is_claimed(port) or is_claimed(NEW_PORTS):
                raise PortClaimed
            if not is_own:
                raise RigError(f"{port}: another `tribo watch` has it")
            with Client(port, show=lambda text: self._say(port, text), yields=True) as client:
                unique_id, name = self._enrol(client), str(client.identity["rig_name"])

                def tell(message: Message) -> None:
                    if isinstance(message, Status):
                        self._last[port] = message
                    self._lab.take(unique_id, message, is_local=True)

                memory = self._memories.setdefault(unique_id, Memory())
                visit = Visit(
                    client,
                    unique_id,
                    memory,
                    tell,
                    lambda text: self._say(name, text),
                    self._leaving,
                )
                try:
                    visit.stay(self._out)
                finally:
                    self._online.remove(unique_id)

    def _enrol(self, client: Client) -> str:
        """Its id, fit for a topic and a file. Some boards' flash chips all report the same one."""
        own = re.sub(r"[^A-Za-z0-9_-]", "-", str(client.identity["unique_id"]))[:56] or "none"
        with self._naming:
            names = (own, *(f"{own}-{number}" for number in range(2, len(self._online) + 2)))
            unique_id = next(name for name in names if name not in self._online)
            self._online.add(unique_id)
        return unique_id
