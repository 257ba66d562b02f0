"""`tribo sim serve` as a command, and the host commands on its serial port."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.support.served_rig import until
from tribo_host._config import load_rig
from tribo_host._virtual.served import launch
from tribo_host._virtual.served.serial_ports import SocketConsole
from tribo_host._web import Server, webbrowser

RECIPE = 'name = "short"\n[[step]]\nload_n = 300\nrpm = 150\ncycles = 12\n'


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send a child a Ctrl-C")
def test_it_prints_where_it_is_and_ends_cleanly_on_ctrl_c(cli):
    program = "from tribo_host._cli import main; main()"
    options = "sim serve --board esp32 --uncalibrated --http-port 0 --no-browser"
    with subprocess.Popen(
        [sys.executable, "-c", program, *options.split()],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as child:
        try:
            url, port = (child.stdout.readline().split()[-1] for _ in range(2))
            with build_opener(ProxyHandler({})).open(f"{url}state") as answer:
                setup = json.load(answer)["setup"]
            status = json.loads(cli("status", "--port", port, "--json").out)
        finally:
            child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=30)[1] == ""
    assert child.returncode == 0
    assert (setup["serial_port"], "ESP32" in setup["board"]) == (port, True)
    assert (status["state"], status["calibrated"]) == ("idle", False)


@pytest.mark.parametrize("pty", [True, False])
def test_a_host_arms_a_test_and_collects_it(cli, tmp_path, monkeypatch, pty):
    monkeypatch.setenv("TRIBO_NO_REPORT", "1")
    if not pty:
        monkeypatch.delattr(os, "openpty", raising=False)
    (tmp_path / "short.toml").write_text(RECIPE)
    with launch.serving(launch.build_workshop(load_rig(None), speed=20, mu=0.3), 0) as served:
        port = served.engine.console.port
        assert port.startswith("socket://127.0.0.1:") != hasattr(os, "openpty")
        assert cli("run", tmp_path / "short.toml", "--port", port).status == 0
        until(served, lambda shop: shop.rig.app.controller.state == "loading")
        served.engine.call(lambda shop: shop.spring(300))
        until(served, lambda shop: not shop.machine.spring.moving)
        served.engine.call(lambda shop: (shop.press("start"), shop.release("start")))
        until(served, lambda shop: shop.rig.app.controller.state == "done")
        assert cli("collect", "--port", port, "--out", tmp_path / "runs").status == 0
    (result,) = [json.loads(path.read_text()) for path in tmp_path.glob("runs/**/run.json")]
    assert (result["cycles"], result["mu"]) == (12, pytest.approx(0.3, rel=0.005))


@pytest.mark.parametrize("opening", [b"POST / HTTP/1.1\r\n\r\n\x03", b"\x16\x03\x01", b"\x00\x03"])
def test_the_socket_hangs_up_on_what_a_browser_would_send(opening):
    workshop = launch.build_workshop(load_rig(None))
    console = SocketConsole(workshop.rig)
    with socket.create_connection(("127.0.0.1", urlsplit(console.port).port), 30) as client:
        client.sendall(opening)
        for _ in range(30):
            console.pump()
            workshop.step()
        assert client.recv(100) == b""
    console.close()
    assert not workshop.rig.at_prompt  # each of them holds a Ctrl-C


def test_it_listens_on_loopback_and_names_a_port_that_is_in_use(cli):
    with Server([], 0).socket as first:
        address, port = first.getsockname()
        second = cli("sim", "serve", "--http-port", port, "--no-browser")
    assert address == "127.0.0.1"
    assert second.status == 2
    assert re.search(f"port {port}: it is in use.*--http-port", second.err)


@pytest.mark.parametrize(
    "option", ["--speed=0", "--speed=nan", "--speed=1000", "--mu=-1", "--http-port=70000"]
)
def test_a_bad_option_is_named(cli, option):
    outcome = cli("sim", "serve", "--no-browser", option)
    assert outcome.status == 2
    assert option.split("=")[0] in outcome.err


@pytest.mark.parametrize(
    ("display", "flag", "opens"),
    [(":0", "--browser", True), (":0", "--no-browser", False), ("", "--browser", False)],
)
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux names its display")
def test_a_browser_opens_only_with_a_display_and_leave(cli, monkeypatch, display, flag, opens):
    opened = []

    def ctrl_c(*_):
        time.sleep(0.2)
        raise KeyboardInterrupt

    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setattr(webbrowser, "open", opened.append)
    monkeypatch.setattr(launch, "wait", ctrl_c)
    outcome = cli("sim", "serve", "--http-port", 0, flag)
    assert outcome.status == 0
    assert opened == (re.findall(r"http://\S+", outcome.out) if opens else [])


def test_a_failure_of_the_simulator_ends_the_server(monkeypatch):
    workshop = launch.build_workshop(load_rig(None))
    monkeypatch.setattr(workshop.rig, "step", lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        launch.serve(workshop, 0, browser=False)
