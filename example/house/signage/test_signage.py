import pytest

from pytest_display import Display, Judge, Readings, ScreenMap, Stimulus, at_least, requirement

CORNERS = [(0.1, 0.1), (0.9, 0.1), (0.1, 0.9), (0.9, 0.9)]


def field(display: Display, colour: str = "white") -> Stimulus:
    return Stimulus(display.signal.colour(colour))


def corners(display: Display, colour: str) -> list[Stimulus]:
    return [field(display, colour).but(position=corner) for corner in CORNERS]


@requirement(
    "signage.peak",
    clause="1",
    unit="cd/m²",
    limit=lambda claim: at_least(2500 if claim.outdoor else 500),
    needs=lambda display: [field(display)],
)
def test_peak(readings: Readings, display: Display, judge: Judge) -> None:
    """Full-screen white is bright enough for where the sign stands."""
    judge(readings.luminance(field(display)))


@requirement(
    "signage.corners",
    clause="2",
    unit="%",
    limit=at_least(80),
    needs=lambda display, colour: [field(display, colour), *corners(display, colour)],
)
@pytest.mark.parametrize("colour", ["white", "red"])
def test_corners(readings: Readings, display: Display, colour: str, judge: Judge) -> None:
    """Each corner keeps most of the centre's luminance."""
    shares = 100 * readings.luminance(corners(display, colour)) / readings.luminance(field(display, colour))
    judge(shares, at=[f"{colour} at {corner}" for corner in CORNERS])
    judge.show(ScreenMap(f"Corners, {colour}", CORNERS, shares, "%", display.aspect, judge.limit))
