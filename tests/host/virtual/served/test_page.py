"""The page in headless Chromium."""

import math
import re
import time

import pytest
from playwright.sync_api import expect

from tests.support.panel_hands import rows_of
from tests.support.served_rig import PATIENCE_S, until
from tests.support.virtual_rig import recipe
from tribo_host._config import load_rig
from tribo_host._virtual.served.launch import build_workshop, serving
from tribo_sim.board.pins import DOWN, UP

SHORT_TEST = [200, 150, 0, 30]  # the quick test's last settings: N, rpm, by cycles, how many


@pytest.fixture
def page(browser, served):
    """No script may fail, and nothing may be asked of another host."""
    page = browser.new_page(viewport={"width": 1366, "height": 768}, has_touch=True)
    trouble = []
    page.on("pageerror", lambda error: trouble.append(error))

    def listen(line):
        if line.type == "error" and "409" not in line.text:  # 409 is the rig's "not now"
            trouble.append(line.text)

    page.on("console", listen)
    page.on("request", lambda asked: asked.url.startswith(served.url) or trouble.append(asked.url))
    page.goto(served.url)
    shows(page, "Run a recipe")
    yield page
    page.close()
    assert trouble == []


def shows(page, words):
    expect(page.locator("#display")).to_have_attribute("aria-label", re.compile(words))


def hints(page, words):
    expect(page.locator("#hint")).to_contain_text(words)


def keys(page, *names):
    for name in names:
        page.keyboard.press(name)


def start_a_quick_test(page, served, settings):
    served.engine.call(lambda shop: setattr(shop.rig.app.panel, "quick_test", list(settings)))
    keys(page, "ArrowDown", "Enter")
    shows(page, "Length by")
    keys(page, "ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "Enter")
    hints(page, "Tighten the spring to 200 N")
    keys(page, "Shift+ArrowRight", "Shift+ArrowRight")
    hints(page, "Press START")
    keys(page, "s")


def test_from_power_on_to_result_with_the_keyboard(page, served):
    keys(page, "p")
    hints(page, "Switch the controller on")
    keys(page, "p")
    shows(page, "Run a recipe")
    start_a_quick_test(page, served, SHORT_TEST)
    hints(page, "The test is over")
    expect(page.locator("#mu")).to_have_text("0.200")
    assert page.get_attribute("#trace .line", "d").count("L") == 30 - 1
    # 0.2 x 200 N each way, on an axis that ends at a round value.
    loop, grid = page.locator("#loop .loop").bounding_box(), page.locator("#loop .grid").first
    end_n = int(page.locator("#loop text").last.text_content())
    height_n = loop["height"] / grid.bounding_box()["height"] * 2 * end_n
    assert height_n == pytest.approx(80, rel=0.05)
    keys(page, "0")
    hints(page, "show the result")
    shows(page, r"0\.200")
    result = served.engine.call(lambda shop: shop.rig.app.store.result(1))
    assert (result["stop_reason"], result["cycles"]) == ("completed", 30)

    served.engine.call(lambda shop: shop.rig.app.controller.acknowledge())
    expect(page.locator(".plots .whose")).to_have_text([f"Last test: {result['name']}"] * 2)
    served.engine.call(lambda shop: shop.rig.app.controller.arm(recipe(name="the next")))
    expect(page.locator(".plots .empty")).to_have_count(2)
    expect(page.locator(".plots .whose")).to_have_text(["the next"] * 2)
    expect(page.locator("#mu")).to_have_text("")


def test_a_fault_from_the_menu_stops_the_motor_until_it_is_mended_and_acknowledged(page, served):
    start_a_quick_test(page, served, [*SHORT_TEST[:3], 9999])
    expect(page.locator("#trace .line")).to_be_attached()
    expect(page.locator("#lamp")).to_have_class("on")
    page.click("#fault-menu >> text=gauge-open")
    shows(page, "FAULT.*gauge-open")
    expect(page.locator("#supply")).to_have_text("0.0 Hz")
    shows(page, "acknowledge")  # no key counts until the crank stands
    keys(page, "Enter")  # OK, though the fault's button was the last thing clicked
    shows(page, "Not possible")
    keys(page, "Enter")
    shows(page, "acknowledge")
    page.click("#mend")
    hints(page, "Press OK to acknowledge")
    keys(page, "Enter")
    shows(page, "Run a recipe")


def test_the_canvas_holds_the_firmwares_pixels_and_goes_dark_without_power(page, served):
    def lit():
        rgba = page.evaluate("display.getContext('2d').getImageData(0, 0, 128, 64).data.join()")
        return bytes(int(alpha) // 255 for alpha in rgba.split(",")[3::4])

    def frame(shop):
        return b"".join(rows_of(shop.rig.app.panel.display.frame))

    page.tap("#ok")
    shows(page, "steel on cast")  # a shipped recipe, as a flashed board has it
    until(served, lambda shop: not shop.rig.app.panel.canvas.unpainted)
    pixels, deadline_s = served.engine.call(frame), time.monotonic() + PATIENCE_S
    assert sum(pixels) > 500
    while lit() != pixels:
        assert time.monotonic() < deadline_s
    page.click("#power")
    shows(page, "not running")
    assert not any(lit())


def test_a_held_button_repeats_and_is_let_go_with_the_focus(page, served, monkeypatch):
    monkeypatch.setattr(
        "tribo_host._virtual.served.fingers.LEASE_S", 1000
    )  # so the page must do it
    page.keyboard.down("ArrowDown")
    until(served, lambda shop: shop.rig.app.panel.keys.repeats >= 2)
    assert served.engine.call(lambda shop: shop.rig.buttons.held()) == DOWN
    page.evaluate("dispatchEvent(new Event('blur'))")
    until(served, lambda shop: not shop.rig.buttons.held())

    page.hover("#up")
    page.mouse.down()
    until(served, lambda shop: shop.rig.buttons.held() == UP)
    page.mouse.move(900, 20)
    page.mouse.up()
    until(served, lambda shop: not shop.rig.buttons.held())

    page.keyboard.down("ArrowUp")
    until(served, lambda shop: shop.rig.buttons.held() == UP)
    page.goto("about:blank")
    until(served, lambda shop: not shop.rig.buttons.held())


def test_the_hands_on_controls_reach_the_plant_and_the_drawing_follows(page, served):
    page.get_by_role("tab", name="Calibration").click()
    page.click("#to-mark")
    hints(page, "Open the guard first")
    page.click("#guard")
    page.click("#to-mark")
    expect(page.locator("#off-mark")).to_contain_text("At the mark")
    mechanism = served.engine.workshop.machine.mechanism
    assert mechanism.position_m == pytest.approx(0.050, abs=1e-4)
    expect(page.locator("#slider")).to_have_attribute(
        "transform", re.compile(r"\((-?0(\.0|\))|.*e-)")
    )
    x, y = (float(page.get_attribute("#crank-pin", name)) for name in ("cx", "cy"))
    turns = math.atan2(y - 122, x - 254) / math.tau % 1
    assert turns == pytest.approx(mechanism.angle_cells / 4096, abs=1e-3)

    page.click("[data-gauge=load] >> text=+20 kg")
    page.click("[data-gauge=load] >> text=+5")
    expect(page.locator("#load-weight")).to_have_text("25 kg")
    page.get_by_role("tab", name="Balance").click()
    page.click("#weigh")
    expect(page.locator("#moving-mass")).to_have_text("31.4000 g")

    knob = page.locator("#knob").bounding_box()
    x, y = knob["x"] + knob["width"] / 2, knob["y"] + knob["height"] / 2
    page.mouse.move(x, y - 30)
    page.mouse.down()
    page.mouse.move(x + 30, y, steps=3)
    page.mouse.up()
    expect(page.locator("#load")).to_have_text("50.0 N")  # a quarter of a turn


def test_a_rig_with_sensors_shows_their_true_values_and_offers_their_faults(browser, page):
    expect(page.locator("#sensors-tab")).to_be_hidden()
    with serving(build_workshop(load_rig("instrumented"), speed=10), 0) as served:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(served.url)
        shows(page, "Run a recipe")
        keys(page, "ArrowUp", "Enter")
        shows(page, "Sensors.*Specimen · 2")
        page.click("#fault-menu >> text=specimen-open")
        shows(page, "Specimen · failed")
        page.click("#sensors-tab")
        expect(page.locator("#sensor-values output").first).to_have_text("22.0 °C")
        page.set_viewport_size({"width": 340, "height": 768})
        assert page.evaluate("document.documentElement.scrollWidth") <= 340
        page.close()


def test_nothing_overflows_from_phone_to_desktop(page):
    for width in (340, 901, 1366):
        page.set_viewport_size({"width": width, "height": 768})
        for tab in page.get_by_role("tab").all():
            tab.click()
            assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("document.documentElement.scrollHeight") <= 768


@pytest.mark.parametrize("size", [(390, 700), (360, 600)])
def test_on_a_phone_the_display_and_keys_are_in_view_beside_whatever_is_read_or_worked(page, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    uncovered = """(id) => {
        const element = document.getElementById(id), box = element.getBoundingClientRect();
        const at = (y) => document.elementFromPoint(box.x + box.width / 2, y);
        return element.contains(at(box.top + 2)) && element.contains(at(box.bottom - 2));
    }"""
    for tab, control in (("Balance", "balance"), ("Calibration", "crank"), ("Faults", "mend")):
        page.get_by_role("tab", name=tab).click()
        page.evaluate("(id) => document.getElementById(id).scrollIntoView()", control)
        assert [
            each for each in (control, "display", "ok") if not page.evaluate(uncovered, each)
        ] == []


def test_another_sites_page_can_neither_work_nor_frame_the_rig(browser, served):
    """The other site is a second server of this test, which is another origin."""
    with serving(build_workshop(load_rig(None)), 0) as other:
        page = browser.new_page(bypass_csp=True)
        page.goto(other.url)
        with page.expect_event("requestfailed", lambda request: request.method == "POST"):
            page.evaluate(
                """(url) => fetch(url + "action", {method: "POST", mode: "no-cors",
                    body: JSON.stringify({do: "power", on: false})}).catch(() => {})""",
                served.url,
            )
        page.evaluate(
            """(src) => new Promise((onload) => document.body.append(
                Object.assign(document.createElement("iframe"), {src, onload})))""",
            served.url,
        )
        assert page.frames[1].locator("#display").count() == 0
        page.close()
    assert served.engine.workshop.switched_on
