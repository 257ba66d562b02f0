"""A `tribo watch` in a process of its own, and what it talks to: all of it on loopback."""

import json
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.request import ProxyHandler, Request, build_opener

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from tests.support.cable import cabled, wait_for
from tests.support.virtual_rig import virtual_rig
from tribo_sim.operator import Attendant

MOSQUITTO = shutil.which("mosquitto", path=f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin")
NO_MOSQUITTO = "no `mosquitto` is installed; Debian's package of that name has it"
# No test may find a real board.
_PROGRAM = """
from serial.tools import list_ports
list_ports.comports = list
from tribo_host._cli import main
main()
"""
fetch = build_opener(ProxyHandler({})).open


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


class Watch:
    """It comes back on the same port after `kill` and `start`."""

    def __init__(self, folder, *options, settings="silent_after_s = 2"):
        self.out, self._said = folder / "runs", folder / "said.txt"
        folder.mkdir(exist_ok=True)
        (folder / "watch.toml").write_text(settings)
        self._options = [*options, "--out", self.out, "--settings", folder / "watch.toml"]
        self._options += ["--no-browser", "--http-port", free_port()]
        self.start()

    def start(self):
        command = [sys.executable, "-c", _PROGRAM, "watch", *map(str, self._options)]
        with self._said.open("a") as errors:
            self.process = subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=errors, text=True
            )
        self.url = self.process.stdout.readline().partition(": ")[2].strip()
        assert self.url, self.said

    def kill(self):
        self.process.kill()
        self.process.communicate()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.returncode is None:
            self.kill()
        print(self.said)
        assert "Traceback" not in self.said

    @property
    def said(self):
        return self._said.read_text()

    def get(self, path, **headers):
        with fetch(Request(self.url + path, headers=headers), timeout=30) as answer:
            return json.load(answer)

    def rigs(self):
        return {rig["rig_name"]: rig for rig in self.get("api/rigs")}

    def sees(self, name, **wanted):
        """Each is a value, or a test of one."""

        def is_so():
            time.sleep(0.05)
            rig = self.rigs().get(name)
            return rig and all(
                value(rig[key]) if callable(value) else rig[key] == value
                for key, value in wanted.items()
            )

        wait_for(is_so)
        return self.rigs()[name]

    def folders(self):
        return sorted(path.parent for path in self.out.glob("*/*/run.json"))


class Receiver:
    """A service for alerts. With `status` None it never answers."""

    def __init__(self):
        self.alerts, self.status, self.attempts = [], 200, 0
        self._leaving = threading.Event()
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                alert = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                receiver.attempts += 1
                if (status := receiver.status) is None:
                    receiver._leaving.wait()
                    return
                receiver.alerts += [alert] * (status == 200)
                self.send_response(status)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"json://user:hunter2@127.0.0.1:{self._server.server_port}/secret-topic"
        threading.Thread(target=self._server.serve_forever, args=(0.02,)).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._leaving.set()
        self._server.shutdown()
        self._server.server_close()

    @property
    def titles(self):
        return [alert["title"] for alert in self.alerts]


class Broker:
    def __init__(self, folder, settings="allow_anonymous true"):
        self.port, self._settings = free_port(), folder / "mosquitto.conf"
        self.url = f"mqtt://127.0.0.1:{self.port}"
        as_is = "user root\n" * (os.getuid() == 0)  # or it could not read the test's files
        self._settings.write_text(f"{as_is}listener {self.port} 127.0.0.1\n{settings}\n")
        self.start()

    def start(self):
        self.process = subprocess.Popen(
            [MOSQUITTO, "-c", self._settings], stderr=subprocess.DEVNULL
        )
        wait_for(self._listens)

    def _listens(self):
        assert self.process.poll() is None
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True
        return False

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    @contextmanager
    def client(self, topic=None):
        """Its `heard` has the messages of that topic."""
        client = Client(CallbackAPIVersion.VERSION2)
        client.heard = []
        client.on_message = lambda _, __, message: client.heard.append(message)
        client.on_connect = lambda *_: topic and client.subscribe(topic, 1)
        client.connect("127.0.0.1", self.port)
        client.loop_start()
        try:
            wait_for(client.is_connected)
            yield client
        finally:
            client.disconnect()
            client.loop_stop()


class Bench:
    """A virtual rig on a cable. Its operator sees through what is armed."""

    def __init__(self, name, number, **options):
        self.rig = virtual_rig(apart=True, serial_number=number, mu_ppm=200_000, **options)
        self.rig.app.config["rig_name"] = name
        self._attendant, self._errands = Attendant(self.rig), []

    def do(self, errand):
        """Between two of the rig's steps."""
        self._errands.append(errand)
        wait_for(lambda: not self._errands)

    def arm(self, recipe):
        self.do(lambda rig: rig.app.controller.arm(recipe))

    @property
    def is_finished(self):
        """With its end zero, and all of it in the flash."""
        found = []
        self.do(lambda rig: found.extend([rig.app.controller.status(), rig.app.store.writing]))
        return found[0]["state"] in ("done", "fault") and not (found[0]["awaited"] or found[1])

    def step(self):
        if self._errands:
            self._errands[0](self.rig)
            self._errands.pop(0)
        self._attendant.step()


@contextmanager
def bench(folder, name, number=1, speed=5, **options):
    folder.mkdir(exist_ok=True)
    made = Bench(name, number, **options)
    with cabled(made.rig, folder / f"port-{number}", speed=speed, each_step=made.step) as cable:
        made.cable, made.port = cable, cable.port
        yield made
