"""The drive levels of clauses 4.2 and 4.3."""

from __future__ import annotations

from pytest_display import Display, Scope, Stimulus

LEVELS = {"white": 1.0, "grey": 127 / 255, "dark": 63 / 255}
ONE_PERCENT = "one-percent"
_ABOUT = 0.01
_STILL_INDICATIVE = 0.12


def nominal(level: str, display: Display) -> Stimulus:
    return Stimulus(display.signal.grey(LEVELS[level]))


def about(level: str, display: Display, scope: Scope) -> Scope:
    """Any grey within 1 % of full scale is of the level, and one further off may stand in."""
    if level == "white":
        return scope
    span = display.signal.white - display.signal.black
    reason = f"{level} is not about code {nominal(level, display).rgb[0]}"
    return scope.but(
        codes=_ABOUT * span, otherwise=[scope.but(codes=_STILL_INDICATIVE * span, stand_in=reason)]
    )
