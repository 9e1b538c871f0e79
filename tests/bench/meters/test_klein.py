import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_display.bench.meters.klein import decode
from pytest_display.model.errors import Misread
from tests.bench.meters.stage import WHITE
from tests.emulators.klein import encode

MAKERS_EXAMPLE = bytes.fromhex("4E 35 5D 5A 07 66 AD 07 4D 2A 07 80 3C 30 3E")


@pytest.mark.parametrize(
    ("answer", "xyz"),
    [
        (MAKERS_EXAMPLE, (46.67578125, 51.337890625, 38.58203125)),
        (b"N5\r\n\x10<0>\x80\x01\xff\r<0>", (0x0D0A, 0x3C30 * 2.0**46, -(2.0**-17))),
    ],
    ids=["the maker's example", "line ends and brackets in the payload"],
)
def test_the_binary_format(answer, xyz, emulate, connect):
    emulator = emulate("k10")
    emulator.answers["N5"] = [answer] * 2
    assert connect("k10", emulator.port)[0].read().xyz == xyz


@given(st.floats(-1e5, 1e5))
def test_any_value_survives_to_15_bits(value):
    assert decode(encode(value)) == pytest.approx(value, rel=2**-14, abs=1e-20)


def test_aiming_lights_are_switched_off(emulate, connect):
    emulator = emulate("k10")
    emulator.aiming_lights = True
    assert connect("k10", emulator.port)[0].read().xyz == pytest.approx(WHITE, rel=1e-4)


@pytest.mark.parametrize(("status", "cause"), [(b"w", "overload"), (b"\x07", r"\\x07")])
def test_a_bad_status_that_stays(status, cause, emulate, connect):
    emulator = emulate("k10")
    emulator.answers["N5"] = [MAKERS_EXAMPLE[:13] + status + b">"] * 20
    with pytest.raises(Misread, match=cause):
        connect("k10", emulator.port)[0].read()


@pytest.mark.parametrize("junk", [b"/" * 131, b"D4" + bytes(range(256)) * 8, b"T2" + b"_\x01\x02" * 64])
def test_what_an_earlier_program_left_is_drained(junk, emulate, connect):
    emulator = emulate("k10")
    emulator.answers["P0"] = [junk]
    assert connect("k10", emulator.port)[1].serial == "U00012345"
