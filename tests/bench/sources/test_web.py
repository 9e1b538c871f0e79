"""The page in real Chromium, seen by screenshots; and its server, at the wire."""

import http.client
import json
import re
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit

import numpy as np
import pytest
import segno

from pytest_display.bench.devices import Placement
from pytest_display.bench.prompt import Cover, Prompt
from pytest_display.bench.sources.generator import Address
from pytest_display.bench.sources.web import invitation, page, source
from pytest_display.model.errors import BenchFault, InputError, Misread
from pytest_display.model.picture import Box, Picture
from pytest_display.model.signal import Signal
from pytest_display.report.page import render_report
from tests.bench.sources.browser import Tab, chromium
from tests.bench.sources.desk import Operator, make
from tests.bench.sources.xserver import eventually
from tests.emulators import EMULATORS
from tests.harness import judge_file, result_of, write_display

EIGHT = Signal(8)
RED = Picture(EIGHT, (200, 10, 20))
PHONE, SMALL = (390, 844, 3), (320, 200, 1)


@pytest.fixture(scope="module")
def browser(system_tool, tmp_path_factory):
    if sys.platform == "win32":
        pytest.skip("needs a POSIX pipe to Chromium")
    with chromium(system_tool("chromium", "chromium"), tmp_path_factory.mktemp("profile")) as started:
        yield started


@pytest.fixture
def stack(monkeypatch):
    monkeypatch.setattr(source, "STEADY_S", 0.05)
    with ExitStack() as undo:
        yield undo


@pytest.fixture
def aside(stack):
    return stack.enter_context(ThreadPoolExecutor()).submit


@pytest.fixture
def address(capsys):
    """The one that the terminal shows."""

    def shown():
        return next(iter(re.findall(r"http://\S+", capsys.readouterr().out)), None)

    return lambda: eventually(shown, 30)


@pytest.fixture
def opened(browser, stack, aside, address):
    def open_page(device=SMALL, operator=None, timeout_s=20, **screen):
        web = make("web", operator=operator or Operator(present=False), timeout_s=timeout_s)
        stack.callback(web.close)
        opening = aside(web.open)
        web.address = address()
        tab = Tab(browser, web.address, *device, **screen)
        stack.callback(lambda: tab.closed or tab.close())
        tab.closed, web.description = False, opening.result(30)
        return web, tab

    return open_page


def test_a_phone_gets_every_pattern_in_its_own_pixels(opened):
    web, tab = opened(PHONE)
    assert re.fullmatch(
        r"web page \(Chrome \d+, 1170 × 2532, 8 bits\); .* through a browser.*", web.description
    )
    x, y = np.meshgrid(np.arange(1170), np.arange(2532))
    codes = np.stack([x, 3 * x + y, 255 * ((x + y) % 2)], axis=-1) % 256
    web.show(Picture(EIGHT, (0, 0, 0), artwork=lambda canvas: codes))
    assert np.array_equal(tab.pixels(), codes)

    web.show(Picture(EIGHT, (1, 2, 3), (Box(101 / 1170, 52 / 2532, 334 / 1170, 1 / 2532, (255, 5, 6.5)),)))
    expected = np.full((2532, 1170, 3), (1, 2, 3))
    expected[52:53, 101:435] = (255, 5, 7)
    assert np.array_equal(tab.pixels(), expected)
    assert web.check() is None


def test_the_verdict_is_the_one_that_the_pixels_imply(browser, tmp_path, aside, address):
    """The display is a formula on a phone's screenshot: 0.15 + 149.85 (code / 255)^2.3 cd/m², at D50."""

    def light():
        pixels = tab.pixels()
        colours.append(len(np.unique(pixels[::7, ::7].reshape(-1, 3) @ [1 << 16, 1 << 8, 1])))
        luminance = 0.15 + 149.85 * (pixels[780, 360, 1] / 255) ** 2.3
        return (0.9642 * luminance, luminance, 0.8251 * luminance)

    colours, only = [], "iso12646.calibration"
    path = write_display(tmp_path, display={"resolution": [720, 1560]}, bench={"settle_s": 0})
    with EMULATORS["ca410"](light) as meter:
        options = {"instrument": f"ca410:{meter.port}", "patterns": "web", "unattended": True}
        run = aside(judge_file, path, only=only, **options)
        tab = Tab(browser, address(), 360, 780, 2)
        record = run.result(120)
    result = result_of(record, only)
    assert (record.problems, record.warnings, result.value) == ([], [], pytest.approx(150, rel=1e-3))
    assert result.details["gamma"].value == pytest.approx(2.3, rel=3e-3)
    assert max(colours) == 2, "a patch and its ground, and never any text"
    assert "the codes went through a browser" in render_report(record)
    tab.expect("The measuring is over")
    tab.close()


def test_prompts_are_answered_by_a_tap_or_by_keys(opened):
    web, tab = opened((390, 844, 2))
    web.show(RED)
    words = "Aim <b>here</b> & wait"
    web.prompt(
        Prompt((words,), {"": "go on", "s": "skip"}, placement=Placement((0.5, 0.9)), notes=("2 min",))
    )
    tab.expect(words)
    assert "2 min" in tab.text()
    assert (tab.pixels()[1518:1520, 5] > 128).any(), "the target's line"
    tab.tap_at(195, 760)
    assert web.answer() is None, "a meter on the glass confirms nothing"
    tab.tap("skip")
    assert eventually(web.answer) == "s"

    web.prompt(Prompt(entry="Reading", cover=Cover.ON_DEMAND))
    assert web.answer() is None
    web.uncover()
    assert (tab.pixels() == RED.ground).all()
    tab.type("9.5 q\r")
    assert eventually(web.answer) == "9.5 q"

    web.prompt(None)
    assert (tab.pixels() == RED.ground).all()
    tab.type("q")
    assert eventually(web.answer) == "q"


def test_moving_artwork_plays(opened):
    web, tab = opened()
    web.show(
        Picture(EIGHT, (0, 0, 0), artwork=lambda at: np.full((1, 1, 3), 1 + 200 * at.time_s), duration_s=1)
    )
    first = tab.pixels()[0, 0, 0]
    eventually(lambda: bool(tab.pixels()[0, 0, 0] != first))
    web.show(RED)
    assert (tab.pixels() == RED.ground).all()


@pytest.mark.parametrize("trouble", ["is hidden", "has 200 × 320 pixels, not 320 × 200", "is lost"])
def test_a_page_out_of_order_spoils_the_reading_and_pauses_the_run(browser, opened, aside, trouble):
    web, tab = opened(operator=(operator := Operator()))
    upset, mend = {
        "is h": (tab.minimise, lambda: tab.minimise(False)),
        "has ": (lambda: tab.resize(200, 320), lambda: tab.resize(*SMALL)),
        "is l": (
            lambda: tab.call("Page.navigate", url="about:blank"),
            lambda: tab.call("Page.navigate", url=web.address),
        ),
    }[trouble[:4]]
    web.show(RED)
    upset()
    with pytest.raises(Misread, match="the page"):
        eventually(web.check)
    resumed = aside(web.uncover)
    eventually(lambda: any(f"Paused: the page {trouble}" in line for line in operator.told))
    assert not resumed.done()
    mend()
    assert resumed.result(20), "the picture has to settle again"
    assert (tab.pixels() == RED.ground).all()
    web.uncover()
    assert "paused" in web.check()


def test_a_page_that_was_away_for_a_moment_spoils_the_reading(opened):
    web, tab = opened()
    web.show(RED)
    for away in (True, False):
        tab.minimise(away)
        eventually(lambda: tab.evaluate("document.hidden") is away)  # noqa: B023
    with pytest.raises(Misread):
        web.check()


def test_a_second_page_is_turned_away(browser, opened):
    web, first = opened()
    web.show(RED)
    second = Tab(browser, web.address, *SMALL)
    second.expect("Another page is showing")
    second.close()
    web.show(Picture(EIGHT, (7, 8, 9)))
    assert (first.pixels() == (7, 8, 9)).all()


def test_a_tap_makes_the_page_full_screen(browser, stack, aside, address):
    web = make("web", operator=Operator(present=False))
    stack.callback(web.close)
    opening = aside(web.open)
    tab = Tab(browser, address(), *SMALL, screenHeight=300)
    stack.callback(tab.close)
    tab.expect("Tap here")
    tab.tap_at(10, 10)
    assert "not full screen" not in opening.result(30)
    assert tab.evaluate("Boolean(document.fullscreenElement)")


class Wire:
    """A page that says what the test tells it to."""

    def __init__(self, address):
        self.place = urlsplit(address)
        self.state = {"page": "a", "serial": 0, "received": 0, "painted": 0, "width": 8, "height": 6}
        self.state |= {"visible": True, "full": True, "awake": True, "upsets": 0}

    def request(self, path, body=None):
        link = http.client.HTTPConnection(self.place.netloc, timeout=10)
        link.request("GET" if body is None else "POST", path, body)
        response = link.getresponse()
        return response.status, response.read(), link.close()

    def step(self, paints=True):
        self.state["serial"] += 1
        number = json.loads(self.request(f"{self.place.path}scene", json.dumps(self.state))[1])["number"]
        self.state |= {"received": number, "painted": number if paints else self.state["painted"]}

    def paint_until(self, future):
        while not future.done():
            self.step()
        return future.result()


@pytest.fixture
def wired(stack, aside, address, monkeypatch):
    def connect(operator=None, timeout_s=10, **state):
        monkeypatch.setattr(page, "HOLD_S", 0.02)
        web = make("web", operator=operator or Operator(present=False), timeout_s=timeout_s)
        stack.callback(web.close)
        stack.callback(monkeypatch.setattr, page, "LOST_S", 0)
        opening = aside(web.open)
        wire = Wire(address())
        wire.state |= state
        web.description = wire.paint_until(opening)
        return web, wire

    return connect


def test_a_patch_counts_as_shown_only_once_it_is_painted(wired, aside):
    web, wire = wired()
    shown = aside(web.show, RED)
    for _ in range(5):
        wire.step(paints=False)
    assert not shown.done()
    wire.paint_until(shown)


def test_with_nobody_there_a_silent_page_ends_the_run(wired, monkeypatch):
    web, _ = wired(timeout_s=0.3)
    monkeypatch.setattr(page, "LOST_S", 0.05)
    time.sleep(0.06)
    with pytest.raises(BenchFault, match=r"the page is lost, and did not come back in 0\.3 s"):
        web.show(RED)


def test_what_a_browser_refuses_is_left_to_the_operator(wired):
    web, _ = wired(operator := Operator(), full=False, awake=False)
    assert ["Add to Home Screen" in operator.told[0], "screen timeout" in operator.told[1]] == [True, True]
    assert "by hand" in operator.instructed[-1]
    assert "not full screen" in web.description


def test_only_the_whole_address_is_served_and_only_on_loopback(wired):
    _, wire = wired()
    path = wire.place.path
    assert (wire.place.hostname, len(path.strip("/"))) == ("127.0.0.1", 12)
    asked = [(path,), (path.upper(),), (path[:-1],), ("/",), (f"{path[:-2]}/",), (f"{path}source.py",)]
    asked += [("/scene", json.dumps(wire.state)), (f"{path}scene", "{")]
    asked += [(f"{path}scene", json.dumps(wire.state | change)) for change in ({"width": 0}, {"page": "b"})]
    assert [wire.request(*each)[0] for each in asked] == [200, 200, 302, 404, 404, 404, 404, 400, 400, 409]
    assert wired()[1].place.path != path


def test_bad_options_and_an_absent_browser_are_named(capsys):
    assert "8 bits, not 10" in make("web").cannot_draw(Picture(Signal(10), (0, 0, 0)))
    with pytest.raises(InputError, match=r"web\[:HOST:PORT\]"):
        make("web", "127.0.0.1:99999")
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="cannot be served"):
        make("web", f"127.0.0.1:{taken.getsockname()[1]}").open()
    web = make("web", "127.0.0.1:0", timeout_s=0.01)
    with pytest.raises(BenchFault, match="no browser opened the page"):
        web.open()
    web.close()
    shown = capsys.readouterr().out
    assert ("--display-patterns=web:0.0.0.0:" in shown, "█" in shown) == (True, False)


def test_a_phone_is_given_a_qr_code_of_this_computers_address(monkeypatch, capsys):
    """Nothing listens here: this is only what is printed."""
    adapter = type("Adapter", (), {})()
    ips = ["127.0.0.1", "172.17.0.1", ("fe80::1", 0, 2), "169.254.3.4", "192.168.1.20"]
    adapter.ips = [invitation.ifaddr.IP(ip, 24, "eth0") for ip in ips]
    monkeypatch.setattr(invitation.ifaddr, "get_adapters", lambda: [adapter])
    invitation.invite(Address("0.0.0.0", 20003), "token")
    shown = capsys.readouterr().out
    first, other = re.findall(r"http://\S+", shown)
    assert (first, other) == ("http://192.168.1.20:20003/token/", "http://172.17.0.1:20003/token/")
    rows = [line for line in shown.splitlines() if "█" in line or "▀" in line]
    dark = [[sign not in light for sign in row] for row in rows for light in ("█▀", "█▄")]
    assert np.array_equal(np.array(dark)[2:-3, 2:-2], segno.make_qr(first).matrix)
