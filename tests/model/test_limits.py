import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_display import Limit, Signal, above, at_least, at_most, below, between
from pytest_display.model.wording import number, quantity

FIGURES = st.floats(-1e6, 1e6)


@pytest.mark.parametrize(
    ("limit", "text", "on_it"),
    [
        (at_most(4), "≤ 4", True),
        (below(4), "< 4", False),
        (at_least(4), "≥ 4", True),
        (above(4), "> 4", False),
        (between(4, 5), "4 to 5", True),
    ],
)
def test_a_limit_prints_itself_and_knows_its_edge(limit, text, on_it):
    assert (str(limit), limit.admits(4)) == (text, on_it)


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_what_is_no_number_is_neither_admitted_nor_a_limit(value):
    assert not at_most(4).admits(value)
    assert not at_least(4).admits(value)
    with pytest.raises(ValueError, match="finite"):
        Limit(high=value)


@given(FIGURES, FIGURES, st.floats(0, 1e3))
def test_a_guard_band_never_admits_more(value, end, guard):
    assert at_most(end).admits(value, guard) <= at_most(end).admits(value)


@given(st.floats(-1e-3, 1e-3))
def test_a_printed_value_is_on_the_same_side_as_the_true_one(offset):
    assert at_most(4).admits(float(number(4 + offset, at_most(4)))) == at_most(4).admits(4 + offset)


def test_quantities():
    assert [quantity(3.214, "ΔE00"), quantity(160.24, "cd/m²"), quantity(0.03581)] == [
        "ΔE00 3.21",
        "160.2 cd/m²",
        "0.0358",
    ]


@pytest.mark.parametrize(
    ("signal", "codes"),
    [
        (Signal(), (0, 128, 255)),
        (Signal(8, "narrow"), (16, 126, 235)),
        (Signal(10, "narrow"), (64, 502, 940)),
    ],
)
def test_black_half_and_white(signal, codes):
    assert tuple(signal.code(level) for level in (0, 0.5, 1)) == codes
