import os
import signal
import subprocess
import sys
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from pytest_display.bench.devices import Placement
from pytest_display.bench.prompt import Cover, Guide, Prompt
from pytest_display.bench.sources.window import list_screens, process
from pytest_display.bench.sources.window.source import choose_screen
from pytest_display.model.errors import BenchFault, DisplayError, InputError, Misread
from pytest_display.model.picture import Box, Picture
from pytest_display.model.signal import Signal
from tests.bench.sources.desk import Operator, make
from tests.bench.sources.xserver import eventually, xvfb

WIDTH, HEIGHT = 1024, 256
EIGHT = Signal(8)
RED = Picture(EIGHT, (200, 10, 20))


@pytest.fixture(scope="module")
def servers(system_tool, unavailable):
    if sys.platform != "linux":
        pytest.skip("needs Xvfb")
    system_tool("Xvfb", "xvfb")
    system_tool("xwd", "x11-apps")
    if not find_spec("PySide6"):
        unavailable("needs PySide6-Essentials")
    with xvfb(f"{WIDTH}x{HEIGHT}x24", "640x480x24") as eight, xvfb(f"{WIDTH}x{HEIGHT}x30") as ten:
        yield {8: eight, 10: ten}


@pytest.fixture
def desktop(servers, monkeypatch):
    """Points new windows at a private X server, and keeps them from the real desktop."""

    def use(bits=8):
        monkeypatch.setenv("DISPLAY", servers[bits].name)
        monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:")
        return servers[bits]

    return use


@pytest.fixture
def opened():
    with ExitStack() as stack:

        def open_window(port="", **details):
            window = make("window", port, **details)
            stack.callback(window.close)
            window.description = window.open()
            return window

        yield open_window


def children(parent="self"):
    """The window processes that a process has started."""
    listed = " ".join(file.read_text() for file in Path(f"/proc/{parent}/task").glob("*/children"))
    return [
        int(pid) for pid in listed.split() if b"window.child" in Path(f"/proc/{pid}/cmdline").read_bytes()
    ]


def every_code(bits):
    x, y = np.meshgrid(np.arange(WIDTH), np.arange(HEIGHT))
    return np.stack([x, 3 * x + y, 1023 - x + 7 * y], axis=-1) % 2**bits


@pytest.mark.parametrize(
    ("bits", "scale"), [(8, "1"), (10, "1"), (8, "1.5"), (10, "1.25"), (8, "retina"), (10, "retina")]
)
def test_pixels_read_back_exactly(desktop, opened, monkeypatch, bits, scale):
    server, codes, depth = desktop(bits), every_code(bits), Signal(bits)
    if scale == "retina":
        # As on macOS, where the scaling cannot be switched off.
        monkeypatch.setattr(process, "_SCALING", ())
    monkeypatch.setenv("QT_SCALE_FACTOR", scale.replace("retina", "2"))
    window = opened(bit_depth=bits)
    assert f"1024 × 256, {bits} bits" in window.description

    window.show(Picture(depth, (0, 0, 0), artwork=lambda canvas: codes))
    np.testing.assert_array_equal(server.pixels(), codes)

    grey = np.broadcast_to(codes[..., :1], codes.shape)
    window.show(Picture(depth, (0, 0, 0), artwork=lambda canvas: grey))
    np.testing.assert_array_equal(server.pixels(), grey)

    window.show(
        Picture(
            depth, (1, 2, 3), (Box(101 / WIDTH, 51 / HEIGHT, 333 / WIDTH, 77 / HEIGHT, (depth.top, 5, 6.5)),)
        )
    )
    expected = np.full((HEIGHT, WIDTH, 3), (1, 2, 3))
    expected[51:128, 101:434] = (depth.top, 5, 7)
    np.testing.assert_array_equal(server.pixels(), expected)
    window.check()


def test_eight_bit_codes_keep_their_meaning_on_a_ten_bit_screen(desktop, opened):
    server, window = desktop(10), opened()
    window.show(Picture(Signal(8, "narrow"), (16, 126, 235)))
    assert server.pixels()[0, 0].tolist() == [64, 504, 940]
    window.show(Picture(EIGHT, (0, 128, 255)))
    assert server.pixels()[0, 0].tolist() == [0, 514, 1023]


def test_ten_bits_are_never_rounded_to_an_eight_bit_screen(desktop, opened):
    desktop(8)
    with pytest.raises(InputError, match="says 10 bits, but the window has 8"):
        opened(bit_depth=10)
    with pytest.raises(BenchFault, match="at most 8 bits, not 10"):
        opened().show(Picture(Signal(10), (1, 1, 1)))


def test_twelve_bits_are_refused_before_opening():
    assert "at most 10 bits" in make("window").cannot_draw(Picture(Signal(12), (0, 0, 0)))
    assert make("window").cannot_draw(Picture(Signal(10), (0, 0, 0))) is None


def test_screens_are_listed_and_chosen(desktop, opened):
    server, operator = desktop(), Operator()
    first, second = list_screens()
    assert first.startswith("1: ")
    assert second.startswith("2: ")
    assert second.endswith("640 × 480, 8 bits")
    assert not children()

    window = opened("2", operator=operator, resolution=(WIDTH, HEIGHT))
    window.show(RED)
    window.check()
    assert (server.pixels(screen=1) == RED.ground).all()
    assert not (server.pixels(screen=0) == RED.ground).any()
    assert "the display file says 1024 × 256" in operator.told[0]
    assert "the display file says 1024 × 256" in window.description


def test_a_screen_is_found_by_number_name_or_model():
    names = [("eDP-1", ""), ("DP-1", "CG2700"), ("DP-2", "CG2700"), ("HDMI-1", "PVM")]
    screens = [{"name": name, "model": model, "width": 8, "height": 6, "bits": 8} for name, model in names]
    assert [choose_screen(word, screens) for word in ("", "3", "dp-1", "pvm")] == [0, 2, 1, 3]
    for word, cause in (("0", "no screen '0'"), ("5", "no screen '5'"), ("CG2700", "2 screens are called")):
        with pytest.raises(InputError, match=f"{cause}.*4: HDMI-1 PVM"):
            choose_screen(word, screens)


def test_a_prompt_marks_the_place_and_takes_its_keys(desktop, opened):
    server, window = desktop(), opened()
    assert isinstance(window, Guide)
    window.show(RED)
    prompt = Prompt(("Aim here",), {"": "go on", "s": "skip"}, placement=Placement((0.25, 0.75), 30, 90))
    window.prompt(prompt)
    shown = server.pixels()[..., 0]
    marked = shown != shown[0, 0]
    assert marked[191:193].any(axis=0).all()
    assert marked[150:, 255:257].any(axis=1).all()
    assert marked[10:140, 300:800].sum() > 200, "the text is clear of the meter"

    for keys, expected in (("Return", ""), ("click", ""), ("x s", "s"), ("Return s", "s")):
        window.prompt(prompt)
        assert window.answer() is None
        server.type(keys)
        assert eventually(window.answer) == expected

    window.prompt(None)
    assert (server.pixels() == RED.ground).all()
    for keys in (["q"], ["Control_L", "c"]):
        assert window.answer() is None
        server.press(*keys)
        assert eventually(window.answer) == "q"


def test_a_reading_is_typed_over_a_patch_that_shows_no_text_until_then(desktop, opened):
    server, window = desktop(), opened()
    window.show(RED)
    window.prompt(Prompt(entry="Reading (X Y Z)", cover=Cover.ON_DEMAND))
    assert (server.pixels() == RED.ground).all()
    server.type("9 q BackSpace period 5 space 1")
    eventually(lambda: bool((server.pixels() != RED.ground).any()))
    server.type("Tab")
    eventually(lambda: bool((server.pixels() == RED.ground).all()))
    assert window.answer() is None
    server.type("0 0 0 Return")
    assert eventually(window.answer) == "9.5 1000"


def test_artwork_plays_until_the_next_picture(desktop, opened):
    server, window, times = desktop(), opened(), []

    def clock(canvas):
        times.append(canvas.time_s)
        return np.full((canvas.height, canvas.width, 3), 1 + canvas.time_s * 1000)

    window.show(Picture(EIGHT, (0, 0, 0), artwork=clock, duration_s=0.2))
    first = server.pixels()[0, 0, 0]
    eventually(lambda: bool(server.pixels()[0, 0, 0] != first))
    eventually(lambda: times.count(0) > 1)
    window.check()
    window.show(RED)
    assert max(times) < 0.2
    assert (server.pixels() == RED.ground).all()


def test_the_screen_saver_is_held_off(desktop, opened):
    server = desktop()
    opened()
    idle = [0]

    def starts_again():
        idle.append(server.idle_ms())
        return idle[-1] < idle[-2]

    assert eventually(starts_again, seconds=5)


def test_a_hidden_window_spoils_the_reading(desktop, opened):
    server, window = desktop(), opened()
    window.show(RED)
    server.hide_windows()
    with pytest.raises(BenchFault, match="is hidden"):
        eventually(window.check)
    window.show(RED)
    window.check()
    assert (server.pixels() == RED.ground).all()


def test_a_window_that_comes_in_front_spoils_the_reading_and_is_put_behind(desktop, opened):
    server, window = desktop(), opened()
    window.show(RED)
    with subprocess.Popen(["xlogo", "-geometry", "40x40+500+100"], stderr=subprocess.DEVNULL) as other:
        try:
            eventually(lambda: bool((server.pixels() != RED.ground).any()))
            with pytest.raises(Misread, match="was out of view"):
                window.check()
            assert window.uncover(), "the picture has to settle again"
            assert (server.pixels() == RED.ground).all()
            assert (window.check(), window.uncover()) == (None, False)
        finally:
            other.kill()


def test_a_display_that_is_switched_off_gets_its_window_back(desktop, opened):
    server = desktop()

    def trouble():
        try:
            window.check()
        except BenchFault as fault:
            return str(fault)
        return ""

    with server.monitor("DP-9", 512, 0, 512, HEIGHT):
        window = opened("dp-9")
        assert "DP-9, 512 × 256" in window.description
    eventually(lambda: "lost its screen, DP-9" in trouble())
    window.show(RED)
    assert "lost its screen" in trouble()
    with server.monitor("DP-9", 512, 0, 512, HEIGHT):
        assert eventually(lambda: not trouble())


@pytest.mark.parametrize(("name", "cause"), [("SIGKILL", "crashed"), ("SIGSTOP", "stopped responding")])
def test_a_dead_or_hung_window_is_a_fault(desktop, opened, monkeypatch, name, cause):
    desktop()
    window = opened()
    monkeypatch.setattr(process, "REPLY_TIMEOUT_S", 0.5)
    (child,) = children()
    os.kill(child, getattr(signal, name))
    with pytest.raises(BenchFault, match=cause):
        window.show(Picture(EIGHT, (0, 0, 0), artwork=lambda canvas: every_code(8)))
    window.close()
    assert not children()


def test_the_window_dies_with_a_killed_run(desktop):
    desktop()
    script = (
        "from tests.bench.sources.desk import make; w = make('window'); print(w.open(), flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[3], **pipes) as run:
        assert b"window on screen 1" in run.stdout.readline()
        (child,) = children(run.pid)
        run.kill()

    def gone():
        try:
            return not Path(f"/proc/{child}/cmdline").read_bytes()
        except OSError:
            return True

    assert eventually(gone)


def test_a_qt_that_cannot_start_names_the_remedy(desktop, monkeypatch):
    server = desktop()
    monkeypatch.setenv("QT_QPA_PLATFORM", "absent")
    with pytest.raises(BenchFault, match=r"cannot start.*apt install libxcb-cursor0"):
        list_screens()
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", f"{server.name}.7")
    with pytest.raises(BenchFault, match="cannot reach the display"):
        list_screens()


def test_no_desktop_is_said_at_once(desktop, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    with pytest.raises(DisplayError, match="DISPLAY is not set"):
        list_screens()


def test_missing_qt_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "PySide6", None)
    window = make("window")
    with pytest.raises(DisplayError, match=r'pip install "pytest-display\[window\]"'):
        window.open()
    window.close()
