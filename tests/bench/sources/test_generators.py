"""Resolve and PGenerator, at the wire."""

import socket
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_display.bench.sources import pgenerator_link, resolve
from pytest_display.bench.sources.generator import Address
from pytest_display.model.errors import BenchFault, InputError
from pytest_display.model.picture import Box, Picture
from pytest_display.model.signal import Signal
from tests.bench.sources.desk import Operator, make
from tests.bench.sources.xserver import eventually
from tests.generators import PGeneratorEmulator, ResolveEmulator

STUDIO = Signal(10, "narrow")
WHITE = Picture.patch(STUDIO, (940, 940, 940), area=10)
EMULATORS = {"resolve": ResolveEmulator, "pgenerator": PGeneratorEmulator}
both = pytest.mark.parametrize("name", EMULATORS)
pytestmark = pytest.mark.usefixtures("no_relock")


@pytest.fixture(scope="module", params=EMULATORS)
def linked(request):
    with EMULATORS[request.param]() as generator, closing(make(request.param, generator.port)) as source:
        source.open()
        yield source, generator


@st.composite
def patches(draw):
    signal = Signal(draw(st.sampled_from([8, 10])), draw(st.sampled_from(["full", "narrow"])))
    colours = st.tuples(*[st.integers(0, signal.top)] * 3)
    centre, size = (draw(st.tuples(*[st.floats(low, 1)] * 2)) for low in (0, 0.01))
    return Picture(signal, draw(colours), (Box.around(centre, *size, draw(colours)),))


@given(picture=patches())
def test_a_patch_arrives_with_its_codes_and_place(linked, picture):
    source, generator = linked
    assert source.cannot_draw(picture) is None
    source.show(picture)
    source.check()
    shown, (box,) = generator.shown, picture.boxes
    assert (shown.rgb, shown.ground, shown.bits) == (box.rgb, picture.ground, picture.signal.bit_depth)
    place = (shown.x, shown.y, shown.width, shown.height)
    assert place == pytest.approx((box.x, box.y, box.width, box.height), abs=1 / 1080)


def test_a_flat_field_fills_the_screen_with_rounded_codes(linked):
    source, generator = linked
    source.show(Picture(Signal(8), (254.5, 0.4, 300)))
    assert generator.shown.rgb == generator.shown.ground == (255, 0, 255)
    assert (generator.shown.width, generator.shown.height) == (1, 1)


def test_six_bits_travel_as_eight(linked):
    source, generator = linked
    source.show(Picture(Signal(6), (63, 0, 32)))
    assert (generator.colour_at((0, 0)), generator.shown.bits) == ((255, 0, 130), 8)


@both
@pytest.mark.parametrize(
    ("picture", "reason"),
    [
        (Picture(STUDIO, (64, 64, 64), WHITE.boxes * 2), "has 2 patches"),
        (Picture(STUDIO, (64, 64, 64), artwork=print), "has artwork"),
        (Picture(STUDIO, (64, 64, 64), artwork=print, duration_s=1), "moves"),
        (Picture(Signal(16), (0, 0, 0)), "bits, not 16"),
    ],
)
def test_what_cannot_be_drawn_is_said_before_opening(name, picture, reason):
    source = make(name, "127.0.0.1")
    assert reason in source.cannot_draw(picture)
    with pytest.raises(BenchFault, match=reason):
        source.show(picture)
    source.close()


@both
def test_a_generator_that_drops_is_a_fault_and_serves_the_next_run(name):
    with EMULATORS[name](drop_after=1) as generator:
        with closing(make(name, generator.port)) as source:
            source.open()
            source.show(WHITE)

            def read_second_patch():
                source.show(WHITE)
                eventually(source.check)

            with pytest.raises(BenchFault, match=r"closed the connection|lost"):
                read_second_patch()
            with pytest.raises(BenchFault, match="not connected"):
                source.show(WHITE)
        with closing(make(name, generator.port)) as source:
            source.open()
            source.show(Picture(STUDIO, (100, 200, 300)))
            assert generator.colour_at((0.5, 0.5)) == (100, 200, 300)


@both
def test_the_screen_is_left_black(name):
    with (
        EMULATORS[name]() as generator,
        closing(make(name, generator.port, bit_depth=10, range="narrow")) as source,
    ):
        source.open()
        source.show(WHITE)
    assert generator.colour_at((0.5, 0.5)) == (64, 64, 64)


@pytest.mark.parametrize(
    ("text", "host", "port"),
    [
        ("", "127.0.0.1", 20002),
        ("65535", "127.0.0.1", 65535),
        (":1", "127.0.0.1", 1),
        ("localhost", "localhost", 20002),
        ("0.0.0.0:5000", "0.0.0.0", 5000),
        ("[::1]:5000", "::1", 5000),
    ],
)
def test_addresses(text, host, port):
    assert Address.parse(text, resolve.LOOPBACK, "") == Address(host, port)


@both
@pytest.mark.parametrize(
    "text", ["host:0", "host:65536", "host:port", "host:1:2", "a b", "a..b", "::1", "host:"]
)
def test_a_bad_address_is_bad_input(name, text):
    with pytest.raises(InputError, match=f"--display-patterns={name}"):
        make(name, text)


def test_resolve_sends_the_calman_dialect():
    with ResolveEmulator() as generator, closing(make("resolve", generator.port)) as source:
        assert source.open() == "Resolve protocol, generator at 127.0.0.1"
        source.show(WHITE)
        assert generator.shown
        assert generator.received == (
            b'\x00\x00\x00\xe2<?xml version="1.0" encoding="utf-8"?><calibration>'
            b'<color red="940" green="940" blue="940" bits="10"/>'
            b'<background red="64" green="64" blue="64" bits="10"/>'
            b'<geometry x="0.3419" y="0.3419" cx="0.3162" cy="0.3162"/></calibration>'
        )


def test_resolve_notices_a_drop_during_a_reading():
    with ResolveEmulator() as generator, closing(make("resolve", generator.port)) as source:
        source.open()
        source.show(WHITE)
        assert generator.shown
        source.check()
        generator.drop()
        with pytest.raises(BenchFault, match="generator was lost"):
            eventually(source.check)


def test_resolve_waits_a_bounded_time_and_frees_its_port():
    address, operator = ResolveEmulator().address, Operator()
    with pytest.raises(BenchFault, match=r"no pattern generator connected.*resolve:0\.0\.0\.0"):
        make("resolve", str(address[1]), operator, timeout_s=0.05).open()
    assert f"127.0.0.1:{address[1]}" in operator.told[-1]
    with socket.create_server(address), pytest.raises(BenchFault, match="another program listens"):
        make("resolve", str(address[1])).open()


def test_pgenerator_needs_a_host():
    with pytest.raises(InputError, match="host is missing"):
        make("pgenerator")


def test_pgenerator_dialogue():
    operator = Operator()
    with (
        PGeneratorEmulator(bytewise=True) as generator,
        closing(make("pgenerator", generator.port, operator, bit_depth=10, range="narrow")) as source,
    ):
        assert source.open() == f"PGenerator at {generator.port}, 1920 × 1080, SDR, 10-bit RGB, Full range"
        source.show(WHITE)
    assert [line for line in generator.received.split(b"\x02\r") if b"GET_PGENERATOR" not in line] == [
        b"IS_ALIVE",
        b"CMD:GET_RESOLUTION",
        b"CMD:SET_PGENERATOR_CONF_MAX_BPC:10",
        b"RESTARTPGENERATOR:",
        b"RGB=RECTANGLE10bit;608,342;0;940,940,940;64,64,64;0,0,656,369;-1",
        b"RGB=RECTANGLE10bit;1920,1080;0;64,64,64;64,64,64;0,0,0,0;-1",
        b"CMD:SET_PGENERATOR_CONF_MAX_BPC:8",
        b"RESTARTPGENERATOR:",
        b"QUIT",
        b"",
    ]
    assert "input range to narrow" in operator.told[-1]


@pytest.mark.parametrize(("setting", "span"), [(1, "narrow"), (1, "full"), (0, "narrow")])
def test_pgenerator_must_have_full_output_whatever_the_displays_range(setting, span):
    with PGeneratorEmulator() as generator, closing(make("pgenerator", generator.port, range=span)) as source:
        generator.stored["RGB_QUANT_RANGE"] = setting
        with pytest.raises(BenchFault, match="not set to Full range"):
            source.open()
    assert not generator.history


def test_pgenerator_need_not_know_its_range():
    with (
        PGeneratorEmulator(replies={"CMD:GET_PGEN": b"ERR\x02\r"}) as generator,
        closing(make("pgenerator", generator.port)) as source,
    ):
        assert source.open().endswith("1920 × 1080, output not confirmed")


@pytest.mark.parametrize(
    ("command", "reply", "cause"),
    [
        ("IS_ALIVE", b"\xff\xfe\x02\r", "answered IS_ALIVE with"),
        ("IS_ALIVE", b"ALIVE\x00", "dogegen"),
        ("IS_ALIVE", b"A" * 5000, "without end"),
        ("CMD:GET_RES", b"OK:0x0\x02\r", "as its resolution"),
        ("RGB=", b"ERR\x02\r", "refused a patch"),
        ("RGB=", b"O", "did not answer in 0.5 s"),
    ],
    ids=["garbled", "dogegen", "endless", "no-display", "refusal", "silent"],
)
def test_pgenerator_faults(monkeypatch, command, reply, cause):
    monkeypatch.setattr(pgenerator_link, "REPLY_TIMEOUT_S", 0.5 if reply == b"O" else 10)
    with (
        PGeneratorEmulator(replies={command: reply}) as generator,
        closing(make("pgenerator", generator.port)) as source,
    ):

        def first_patch():
            source.open()
            source.show(WHITE)

        with pytest.raises(BenchFault, match=cause):
            first_patch()


def test_pgenerator_absent():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        source = make("pgenerator", f"127.0.0.1:{deaf.getsockname()[1]}", timeout_s=1)
        with closing(source), pytest.raises(BenchFault, match="no PGenerator at"):
            source.open()
