import pytest

from pytest_display.model.errors import InputError
from pytest_display.model.picture import Picture
from pytest_display.model.signal import Signal
from tests.bench.sources.desk import Operator, make

SIGNAL = Signal(8, "narrow")


def test_each_change_of_picture_is_asked_for_once():
    operator = Operator()
    source = make("manual", operator=operator, range="narrow")
    source.open()
    white = Picture(SIGNAL, (235, 235, 235))
    corner = Picture.patch(SIGNAL, (100, 50.5, 20), area=4, centre=(0.1, 0.9))
    moving = Picture(SIGNAL, (16, 16, 16), name="ebu-8", artwork=print, duration_s=3)
    for picture in (white, white, corner, moving):
        assert source.cannot_draw(picture) is None
        source.show(picture)
    assert "black 16, white 235" in operator.told[0]
    assert operator.instructed == [
        "Show white (RGB 235, 235, 235) on the whole screen.",
        "Show on a ground of black (RGB 16, 16, 16): RGB 100, 51, 20, 20 % wide and 20 % high, "
        "centred 10 % from the left and 90 % from the top.",
        "Play pattern ebu-8.",
    ]


def test_nameless_artwork_cannot_be_asked_for():
    assert "no name" in make("manual").cannot_draw(Picture(SIGNAL, (16, 16, 16), artwork=print))


def test_it_needs_an_operator_and_no_address():
    with pytest.raises(InputError, match="need an operator"):
        make("manual", operator=Operator(present=False)).open()
    with pytest.raises(InputError, match="nothing after a colon"):
        make("manual", "COM3")
