import pytest

from pytest_display.model.errors import BenchFault, Misread, TooDark
from tests.bench.meters.stage import WHITE, Operator

RECORDED = b"OK00,P1,0,0.3083380,0.3401959,0.1777124,+0.02,-99999999,0.1610704,0.1777124,0.1835998\r"


def test_a_recorded_answer_and_its_warnings(emulate, connect):
    emulator = emulate("ca410")
    emulator.answers["MES,2"] = [RECORDED, RECORDED.replace(b"OK00", b"OK06")]
    meter, _ = connect("ca410", emulator.port)
    assert meter.read().xyz == (0.1610704, 0.1777124, 0.1835998)
    assert (
        meter.read().warning
        == "the temperature has drifted since zero calibration; below the guaranteed range"
    )


@pytest.mark.parametrize(
    ("answer", "error"),
    [
        (b"ER22\r", Misread),
        (b"OK00,P1,0,-0.063188,0.4563044,6.6227164,-0.23,-99999999\r", Misread),
        (RECORDED.replace(b"0.1610704", b"-99999999"), Misread),
        (RECORDED.replace(b"0.1610704", b"-99999999").replace(b"OK00", b"OK04"), TooDark),
        (RECORDED.replace(b"0.1610704", b"nan"), Misread),
    ],
)
def test_answers_that_are_no_reading(answer, error, emulate, connect):
    emulator = emulate("ca410")
    emulator.answers["MES,2"] = [answer]
    with pytest.raises(Misread) as caught:
        connect("ca410", emulator.port)[0].read()
    assert (caught.type is TooDark) == (error is TooDark)


def test_it_is_zeroed_only_when_it_needs_to_be(emulate, connect):
    emulator = emulate("ca410", zeroed=True)
    meter, _ = connect("ca410", emulator.port)
    assert "ZRC" not in emulator.commands
    emulator.zeroed = False
    assert meter.read().xyz == WHITE


def test_a_light_leak_needs_the_operator(emulate, connect):
    emulator = emulate("ca410")
    emulator.light_leaks = True
    operator = Operator(on_confirm=lambda _: setattr(emulator, "light_leaks", False))
    assert connect("ca410", emulator.port, operator)[0].read().xyz == WHITE
    assert [text.split()[0] for text in operator.confirmed] == ["Light", "Uncover"]


@pytest.mark.parametrize("present", [True, False])
def test_a_light_leak_that_stays(present, emulate, connect):
    emulator = emulate("ca410")
    emulator.light_leaks = True
    with pytest.raises(BenchFault, match=r"zero calibration.*ER21"):
        connect("ca410", emulator.port, Operator(present=present))


def test_units_that_cannot_be_forced_are_checked(emulate, connect):
    with pytest.raises(BenchFault, match="may read in fL"):
        connect("ca410", emulate("ca410", refuses=["LUS"]).port)
    meter, _ = connect("ca410", emulate("ca410", refuses=["LUS"], foot_lamberts=False).port)
    assert meter.read().xyz == WHITE
