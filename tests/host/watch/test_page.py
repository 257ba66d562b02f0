"""The page in headless Chromium, and the guards around it."""

import base64
import os
import re
from contextlib import ExitStack
from urllib.error import HTTPError
from urllib.request import Request

from playwright.sync_api import expect

from tests.support.cable import wait_for
from tests.support.made_runs import made_run, running_in
from tests.support.reports import stored
from tests.support.virtual_rig import recipe
from tests.support.watching import Watch, bench, fetch

MARKUP = "<img src=x onerror=alert(1)>"
TOKEN = "a token of some length"


def test_two_rigs_of_which_one_trips(tmp_path, browser, receiver, monkeypatch):
    monkeypatch.delenv("TRIBO_NO_REPORT")
    with ExitStack() as parts:
        one, two = (
            parts.enter_context(bench(tmp_path, name, number, 3))
            for number, name in enumerate(("Bench 1", MARKUP), 1)
        )
        options = ("--port", one.port, "--port", two.port, "--notify", receiver.url)
        watch = parts.enter_context(Watch(tmp_path, *options))
        page = parts.enter_context(browser.new_page(viewport={"width": 1366, "height": 900}))
        trouble = []
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("request", lambda to: to.url.startswith(watch.url) or trouble.append(to.url))
        page.goto(watch.url)
        one.arm(recipe(cycles=50_000, name="Сталь 45"))
        two.arm(recipe(400, cycles=5000, name=MARKUP))
        first, second = (page.locator(".rig", has_text=name) for name in ("Bench 1", MARKUP))
        expect(first).to_contain_text(
            re.compile(r"running.*Сталь 45.*4 h \d+ min left.*0\.200", re.S)
        )

        first.click()
        expect(page.locator("#loop-title")).to_contain_text("Loop of cycle")
        expect(page.locator("#events")).to_contain_text("Start")
        plots = page.locator("#plots")
        expect(plots).to_have_attribute("data-range", re.compile(r"^0 \d\d+$"))
        box = page.locator("#plot-mu .u-over").bounding_box()
        page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 50)
        page.mouse.down()
        page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 50, steps=3)
        page.mouse.up()
        zoomed = plots.get_attribute("data-range")
        assert not zoomed.startswith("0 ")

        two.do(lambda rig: rig.set_guard(True))
        expect(second).to_contain_text(re.compile("fault: guard.*Close the guard", re.S))
        expect(page.locator("#runs a")).to_have_text(MARKUP)
        wait_for(lambda: receiver.alerts)
        assert (plots.get_attribute("data-range"), page.locator("img").count()) == (zoomed, 0)
        page.click("#zoom-all")
        expect(plots).to_have_attribute("data-range", re.compile("^0 "))
        for width in (1366, 360):
            page.set_viewport_size({"width": width, "height": 800})
            page.wait_for_timeout(300)
            assert page.evaluate("document.documentElement.scrollWidth") == width
            page.screenshot(path=tmp_path / f"{width}.png", full_page=True)

        watch.kill()
        expect(page.locator("#banners")).to_contain_text("No answer from tribo watch")
        watch.start()
        expect(page.locator("#banners")).to_be_empty()
        expect(first).to_contain_text("running")
        page.click("#runs a")
        expect(page.locator("h1")).to_have_text(MARKUP)
        expect(page.locator("main")).to_have_css("background-color", "rgb(255, 255, 255)")
    assert (receiver.titles, trouble) == ([f"{MARKUP} (simulated): fault (guard)"], [])


def status_of(url, method="GET", **headers):
    try:
        with fetch(Request(url, method=method, headers=headers), timeout=30) as answer:
            return answer.status
    except HTTPError as refusal:
        refusal.close()
        return refusal.code


def test_it_only_looks_and_serves_only_reports_inside_the_runs_folder(tmp_path):
    (tmp_path / "private.html").write_text("private")
    own, linked = (stored(tmp_path / "runs" / name, made_run(running_in(9))) for name in "ab")
    (own / "report.html").write_text("<p>a report")
    (linked / "report.html").symlink_to(tmp_path / "private.html")
    os.symlink(stored(tmp_path / "elsewhere", made_run(running_in(9))), tmp_path / "runs" / "c")
    with Watch(tmp_path, "--port", tmp_path / "none") as watch:
        reports = {run["folder"]: run["report"] for run in watch.get("api/runs")}
        assert (watch.url.startswith("http://127.0.0.1:"), reports["b"], len(reports)) == (
            True,
            None,
            2,
        )
        with fetch(watch.url + reports["a"]) as answer:
            assert (answer.read(), "sandbox;" in answer.headers["Content-Security-Policy"]) == (
                b"<p>a report",
                True,
            )
        with fetch(watch.url) as answer:
            assert "default-src 'self'" in answer.headers["Content-Security-Policy"]
        (own / "report.html").unlink()
        (own / "report.html").symlink_to(tmp_path / "private.html")
        paths = [
            reports["a"],
            "reports/..%2Fprivate.html",
            "reports/a",
            "assets/../watch.toml",
            "api/rigs/x",
        ]
        assert {status_of(watch.url + path) for path in paths} == {404}
        rigs = watch.url + "api/rigs"
        assert [status_of(rigs, method) for method in ("GET", "POST", "DELETE")] == [200, 405, 501]
        foreign = [
            {"Host": "rebound.example"},
            {"Origin": "http://other.example"},
            {"Sec-Fetch-Site": "cross-site"},
        ]
        assert {status_of(rigs, **headers) for headers in foreign} == {403}


def test_beyond_its_own_address_every_route_needs_the_token(tmp_path, browser):
    options = ("--port", tmp_path / "none", "--listen", "127.0.0.2")
    with Watch(tmp_path, *options, settings=f'token = "{TOKEN}"') as watch:
        basic = base64.b64encode(f"anyone:{TOKEN}".encode()).decode()
        offers = {"": 401, "Bearer é": 401, "Basic !": 401, f"Bearer {TOKEN}x": 401}
        offers |= {f"Bearer {TOKEN}": 200, f"Basic {basic}": 200}
        for path in ("", "api/rigs", "api/runs", "assets/main.js"):
            assert {key: status_of(watch.url + path, Authorization=key) for key in offers} == offers
        with browser.new_page(http_credentials={"username": "", "password": TOKEN}) as page:
            page.goto(watch.url)
            expect(page.locator("#tally")).to_have_text("0 rigs")
    assert TOKEN not in watch.said + watch.url
