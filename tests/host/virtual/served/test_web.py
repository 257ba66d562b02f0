"""What the server answers, and what it refuses."""

import http.client
import json
import re
from contextlib import closing
from urllib.parse import urlsplit

import pytest

from tribo_host._config import load_rig
from tribo_host._virtual.served.launch import build_workshop, serving

JSON = {"Content-Type": "application/json"}
POWER_OFF = '{"do": "power", "on": false}'


@pytest.fixture(scope="module")
def served():
    with serving(build_workshop(load_rig(None)), 0) as served:
        yield served


def ask(served, method, route, body=None, headers=JSON):
    with closing(http.client.HTTPConnection(urlsplit(served.url).netloc, timeout=30)) as link:
        link.request(method, route, body, headers)
        response = link.getresponse()
        return response.status, response.read().decode(), response.headers


def test_the_page_names_only_its_own_files_and_may_not_be_framed(served):
    waiting, seen = ["/"], set()
    while waiting:
        status, text, headers = ask(served, "GET", waiting.pop())
        assert status == 200
        assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
        assert set(re.findall(r"https?://[^\"]+", text)) <= {"http://www.w3.org/2000/svg"}
        named = set(re.findall(r'"(?:/assets|\.)/([\w.]+)"', text)) - seen
        seen |= named
        waiting += [f"/assets/{name}" for name in named]
    assert {"main.js", "plots.js", "page.css"} <= seen


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example"},
        {"Host": "localhost.example:8742", "Origin": "http://localhost.example:8742"},
        {"Host": ""},
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "document"},
    ],
)
def test_other_sites_are_refused(served, headers):
    assert ask(served, "GET", "/state", None, headers)[0] == 403
    assert ask(served, "POST", "/action", POWER_OFF, JSON | headers)[0] == 403
    assert served.engine.workshop.switched_on


def test_a_link_from_elsewhere_and_a_tunnel_open_the_page(served):
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert ask(served, "GET", "/", None, link)[0] == 200
    tunnel = JSON | {"Host": "localhost:9000", "Origin": "http://localhost:9000"}
    assert ask(served, "POST", "/action", '{"do": "mend"}', tunnel)[0] == 200


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        ("", 400, "not JSON"),
        (b"\xff\xfe\xfd", 400, "not JSON"),
        ("[" * 1000, 400, "not JSON"),
        ("[1]", 400, "press, hold"),
        ('{"do": []}', 400, "press, hold"),
        ('{"do": "step"}', 400, "press, hold"),
        ('{"do": "mend", "self": 1}', 400, "press, hold"),
        ('{"do": "power"}', 400, "on: Missing"),
        ('{"do": "power", "on": "no"}', 400, "on: Input should be a valid boolean"),
        ('{"do": "power", "on": false, "off": 1}', 400, "off: Unexpected"),
        ('{"do": "press", "button": "left"}', 400, "'start'"),
        ('{"do": "spring", "by_n": NaN}', 400, "finite"),
        ('{"do": "spring", "by_n": 1%s}' % ("0" * 400), 400, "by_n"),
        ('{"do": "speed", "times": 0}', 400, "0.1"),
        ('{"do": "fault", "name": "gremlins"}', 409, "belt-slip"),
        ('{"do": "weigh"}', 409, "Open the guard"),
    ],
)
def test_a_bad_action_is_told_what_is_wrong(served, body, status, words):
    answer = ask(served, "POST", "/action", body)
    assert answer[0] == status
    assert words in json.loads(answer[1])["error"]
    assert served.engine.workshop.switched_on


@pytest.mark.parametrize(
    ("method", "route", "body", "headers", "status"),
    [
        ("GET", "/nowhere", None, {}, 404),
        ("GET", "/assets/../web.py", None, {}, 404),
        ("GET", "/action", None, {}, 405),
        ("POST", "/state", None, {}, 405),
        ("OPTIONS", "/action", None, {}, 501),
        ("POST", "/action", POWER_OFF, {"Content-Type": "text/plain"}, 415),
        ("POST", "/action", None, JSON | {"Content-Length": "-1"}, 411),
        ("POST", "/action", None, JSON | {"Content-Length": str(10**10)}, 413),
    ],
)
def test_a_bad_request_gets_its_status_and_a_reason(served, method, route, body, headers, status):
    answer = ask(served, method, route, body, headers)
    assert answer[0] == status
    assert json.loads(answer[1])["error"]
    assert served.engine.workshop.switched_on


def test_the_trace_is_sent_only_when_it_is_new(served):
    first = json.loads(ask(served, "GET", "/state")[1])
    again = json.loads(ask(served, "GET", f"/state?seen={first['revision']}")[1])
    assert set(first) - set(again) == {"setup", "trace"}
