"""A whole run on one screen under a window manager. Nothing is ever typed in the terminal."""

import re
import subprocess
import sys
import time
from contextlib import ExitStack
from importlib.util import find_spec

import numpy as np
import pytest

from tests.bench.sources.xserver import eventually, xvfb
from tests.bench.test_operator import PYTEST, results, terminal
from tests.emulators.spotread import SpotreadStandIn
from tests.harness import write_display

WIDTH, HEIGHT = 800, 450
CARD = (80, 80, 80)


class Desktop:
    """One screen, with a person in front of it who holds a meter."""

    def __init__(self, server, stack):
        self.server, self._stack = server, stack
        self.spot = (HEIGHT // 2, WIDTH // 2)
        self.colours_by_reading = {}
        self.during_reading = {}

    def start(self, *command):
        process = self._stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        self._stack.callback(process.kill)
        return process

    def light(self):
        """Gamma 2.3, and 2 % dimmer at the left edge than in the middle."""
        reading = self.meter.events.count("read")
        self.during_reading.pop(reading, lambda: None)()
        pixels = self.server.pixels()
        self.colours_by_reading[reading] = len(np.unique(pixels @ [1 << 16, 1 << 8, 1]))
        shade = 1 + 0.04 * (self.spot[1] / WIDTH - 0.5)
        luminance = shade * (0.15 + 149.85 * (pixels[self.spot][1] / 255) ** 2.3)
        return (0.9642 * luminance, luminance, 0.8251 * luminance)

    def look_at_another_window(self):
        """It is so near white that its light alone would raise no doubt."""
        self.start("xlogo", "-bg", "#f0f0f0", "-fg", "#f0f0f0", "-geometry", f"{WIDTH}x{HEIGHT}+0+0")
        eventually(lambda: tuple(self.server.pixels()[self.spot]) == (240, 240, 240))

    def await_prompt(self):
        """Only a prompt that waits for an answer has its keys in amber."""

        def asking():
            pixels = self.server.pixels()
            amber = (pixels[..., 0] > 200) & (pixels[..., 1] > 150) & (pixels[..., 2] < 90)
            return pixels if tuple(pixels[0, 0]) == CARD and amber.sum() > 50 else None

        return eventually(asking)

    def aim(self, pixels):
        """At the centre of the rings, of which the lines through it reach the screen's edges."""
        down, across = (np.flatnonzero(edge[:, 0] != CARD[0]) for edge in (pixels[:, 0], pixels[0]))
        if len(down) and len(across):
            self.spot = (round(np.median(down)), round(np.median(across)))


@pytest.fixture
def desktop(system_tool, unavailable, monkeypatch):
    if sys.platform != "linux":
        pytest.skip("needs Xvfb")
    for command, package in (("Xvfb", "xvfb"), ("xwd", "x11-apps"), ("openbox", "openbox")):
        system_tool(command, package)
    if not find_spec("PySide6"):
        unavailable("needs PySide6-Essentials")
    with xvfb(f"{WIDTH}x{HEIGHT}x24") as server, ExitStack() as stack:
        environment = {
            "DISPLAY": server.name,
            "QT_QPA_PLATFORM": "xcb",
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",
        }
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        desktop = Desktop(server, stack)
        desktop.start("openbox", "--sm-disable")
        eventually(server.has_window_manager)
        desktop.meter = stack.enter_context(SpotreadStandIn(desktop.light, readings_per_calibration=30))
        monkeypatch.setenv("PATH", desktop.meter.path)
        yield desktop


def answer_in_the_window(desktop, shell, answers, until):
    """The terminal, which repeats each prompt, saves this person from reading pixels as words."""
    asked = []
    while until not in (words := shell.expect_any(" > ", until)):
        asked.append(words)
        desktop.aim(desktop.await_prompt())
        keys = next((keys for part, keys in answers.items() if part in words), "Return")
        desktop.server.type(keys)
        # The window drops an Enter that follows a letter at once.
        time.sleep(0.45 * (len(keys) == 1))
    return asked


def test_a_whole_run_by_keys_sent_to_the_window(desktop, tmp_path):
    claim = {"standards": {"iso12646": {}}, "attested": {"iso12646.warmed-up": "pass"}}
    write_display(tmp_path, display={"resolution": [WIDTH, HEIGHT]}, bench={"settle_s": 0}, **claim)
    desktop.during_reading[25] = desktop.look_at_another_window
    desktop.meter.outcomes = [{}] * 12 + [{"say": "Spot read failed due to misread (Overexposure)\n"}] * 3
    answers = {"minutes has": "9 9 BackSpace 0 0 Return", "y: yes": "y", "A note": "m a t t Return"}
    chosen = ["-k", "(tone_uniformity and white) or reflection or calibration or warmed_up"]
    with terminal(tmp_path, [*PYTEST, "--instrument=i1pro", "--display-out=run", *chosen]) as shell:
        asked = answer_in_the_window(desktop, shell, answers, until="Exit ")
        assert shell.process.wait(30) == 0

    for words, times in (
        ("needs a calibration", 2),
        ("could not be read", 1),
        ("minutes has", 1),
        ("on again to answer", 1),
    ):
        assert sum(words in each for each in asked) == times, words
    with_text = [reading for reading, colours in desktop.colours_by_reading.items() if colours > 2]
    assert with_text == [25], "only the other window, with its title, ever lit the meter"
    found = results(tmp_path)
    assert found["iso12646.calibration"]["value"] == pytest.approx(150, rel=2e-3)
    # The outer columns are 1.6 % off in luminance: L* 100 against 99.38, and 1.745 is ΔE00's weight there.
    assert found["iso12646.tone-uniformity"]["value"] == pytest.approx(0.62 / 1.745, abs=0.02)
    assert found["iso12646.reflection"]["checks"][0]["note"] == "matt"
    assert re.search(r'"on_s": 540\d\d', (tmp_path / "run/readings.jsonl").read_text(encoding="utf-8"))


def test_a_log_shows_its_progress_and_q_stops_it_at_once(desktop, tmp_path):
    write_display(tmp_path, standards={"iso12646": {}}, bench={"settle_s": 0, "on_for_min": 0})
    command = [*PYTEST, "--instrument=i1display", "--display-out=run", "--display-only=*.warm-up"]
    desktop.meter.models = ("X-Rite i1 DisplayPro, ColorMunki Display",)
    with terminal(tmp_path, command) as shell:
        answer_in_the_window(desktop, shell, {"y: yes": "y"}, until="logging")

        def has_a_line_at_the_edge():
            pixels = desktop.server.pixels()
            return bool((pixels[:-50] == 255).all() and (pixels[-1] == CARD).all(axis=1).any())

        eventually(has_a_line_at_the_edge)
        desktop.server.type("q")
        assert shell.process.wait(30) == 2
        assert "the run was interrupted" in shell.expect("--display-resume=run")
