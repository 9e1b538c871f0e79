"""The timed procedures of CTS 1.1, as a live run follows them."""

from __future__ import annotations

from collections.abc import Iterator

from pytest_display import CodeSearch, Hold, Procedure, Stimulus, Timed

from . import pictures
from .method import Method
from .timing import BLACK_READINGS, FLASHES, MINUTES, REST_S, SOON_S, SOONER_S

_SHIFT_PX = 3
_EACH_MINUTE = tuple(60.0 * minute for minute in range(MINUTES))


def _rest(method: Method, before: Stimulus, seconds: float = REST_S) -> Hold:
    return Hold(pictures.rest(method, before), seconds)


def _black(method: Method, black: Stimulus) -> Timed:
    return Timed(black, (0.0,) * (BLACK_READINGS if method.is_true_black else 1), SOON_S)


def peak(method: Method) -> Procedure:
    white = pictures.peak(method)
    return Procedure(
        "displayhdr-peak", (_rest(method, white), Timed(white, _EACH_MINUTE, SOONER_S, 0, _SHIFT_PX))
    )


def flash(method: Method) -> Procedure:
    white = pictures.full_screen(method, "flash", method.white)
    once = (Timed(white, within_s=2, lasts_s=2), _rest(method, white, 10))
    return Procedure("displayhdr-flash", (_rest(method, white), *once * FLASHES))


def sustained(method: Method) -> Procedure:
    white = pictures.full_screen(method, "sustained", method.white)
    return Procedure("displayhdr-sustained", (_rest(method, white), Timed(white, _EACH_MINUTE, SOONER_S)))


def corner_black(method: Method) -> Procedure:
    """Apart from the squares, so that it can run with nobody there to move the meter."""
    centre = pictures.corners(method)[0]
    return Procedure("displayhdr-corner-black", (_rest(method, centre), _black(method, centre)))


def corner_white(method: Method) -> Procedure:
    _, one, other = pictures.corners(method)
    steps = (_rest(method, one), Timed(one, within_s=SOON_S), _rest(method, other, SOON_S))
    return Procedure("displayhdr-corner-white", (*steps, Timed(other, within_s=SOON_S)))


def checkerboard(method: Method, level: int | None) -> Procedure:
    def whites(code: int) -> list[Stimulus]:
        return pictures.checkerboard(method, level, code)[0]

    def blacks(code: int) -> Iterator[Hold | Timed]:
        for black in pictures.checkerboard(method, level, code)[1]:
            yield from (_rest(method, black, SOON_S), _black(method, black))

    wanted = level or pictures.TRUE_BLACK_CHECKER_CD_M2
    search = CodeSearch(wanted, pictures.search_from(method, level), whites, blacks, round(method.white[0]))
    return Procedure(f"displayhdr-checker-{level}" if level else "displayhdr-checker", (search,))


def tracking(method: Method) -> Procedure:
    greys = [pictures.tracking(method, code) for code in method.tracking_codes]
    return Procedure("displayhdr-tracking", tuple(Timed(grey, within_s=SOONER_S) for grey in greys))
