import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_display.bench.meters.common import Garbled, numbers
from pytest_display.model.errors import InputError, Misread
from tests.bench.meters.stage import Operator


@pytest.mark.parametrize(
    "typed",
    [
        "75 100 75",
        " 75,100,75 ",
        "75.0, 100.0, 75.0",
        "75,0; 100,0; 75,0",
        "7.5e1\t1e2\t75",
        "xyY 0.3 0.4 100",
        "yxy: 100 0,3 0,4",
        "0.3 0.4 100",
        "100 0.3 0.4",
    ],
)
def test_ways_to_type_one_reading(typed, connect):
    assert connect("manual", person=Operator(typed))[0].read().xyz == pytest.approx((75, 100, 75))


def test_the_order_stays_for_dark_readings_that_could_be_either(connect):
    operator = Operator("0.3 0.4 100", "0.3 0.4 0.2", "0")
    meter, _ = connect("manual", person=operator)
    assert [meter.read().xyz for _ in range(3)][1:] == [pytest.approx((0.15, 0.2, 0.15)), (0, 0, 0)]
    assert operator.asked[:2] == ["Reading (X Y Z)", "Reading (x y Y)"]


@pytest.mark.parametrize(
    ("slip", "hint"),
    [
        ("", "three numbers"),
        ("75 100", "three numbers"),
        ("nan 1 1", "three numbers"),
        ("950 1,000 1089", "thousands"),
        ("0.3 0.4 100", "No light has"),
        ("75 -100 75", "No light has"),
    ],
)
def test_a_slip_is_asked_again(slip, hint, connect):
    operator = Operator("1 1 1", slip, "2 2 2")
    meter, _ = connect("manual", person=operator)
    assert [meter.read().xyz, meter.read().xyz] == [(1, 1, 1), (2, 2, 2)]
    assert hint in operator.told[-1]


def test_asking_is_bounded(connect):
    with pytest.raises(Misread, match="5 tries"):
        connect("manual", person=Operator(*["what?"] * 9))[0].read()


def test_it_needs_an_operator(connect):
    with pytest.raises(InputError, match="needs an operator"):
        connect("manual")


@given(st.floats())
def test_only_finite_numbers_are_read(value):
    if abs(value) < float("inf"):
        assert numbers([repr(value)], 1) == [value]
    else:
        with pytest.raises(Garbled):
            numbers([repr(value)], 1)
