"""The drive levels of clauses 4.2 and 4.3, and the recorded greys that stand for them."""

from __future__ import annotations

from pytest_display import Display, Judge, Readings, Signal, Stimulus

LEVELS = {"white": 1.0, "grey": 127 / 255, "dark": 63 / 255}
ONE_PERCENT = "one-percent"
_ABOUT = 0.01
_STILL_INDICATIVE = 0.12


def nominal(level: str, display: Display) -> Stimulus:
    return Stimulus(display.signal.grey(LEVELS[level]))


def drive(stimulus: Stimulus, signal: Signal) -> float:
    return (stimulus.rgb[0] - signal.black) / (signal.white - signal.black)


def greys(readings: Readings, like: Stimulus) -> list[Stimulus]:
    return [each for each in readings.find(like, "rgb") if len(set(each.rgb)) == 1]


def recorded(
    level: str, like: Stimulus, vary: tuple[str, ...], readings: Readings, display: Display, judge: Judge
) -> Stimulus:
    """The grey that stands for ``level`` at ``like``: the one with most readings along ``vary``."""
    wanted = like.but(rgb=nominal(level, display).rgb)
    if level == "white":
        return wanted

    def off_by(grey: Stimulus) -> float:
        return abs(drive(grey, display.signal) - LEVELS[level])

    spread = {
        grey: len(readings.find(grey, *vary))
        for grey in greys(readings, like)
        if off_by(grey) <= _STILL_INDICATIVE
    }
    near = [grey for grey in spread if spread[grey] > 1]
    best = min(near, key=lambda grey: (off_by(grey) > _ABOUT, -spread[grey], off_by(grey)), default=wanted)
    judge.detail(f"{level} code", best.rgb[0])
    if off_by(best) > _ABOUT and best != wanted:
        judge.indicative(f"{level} is code {best.rgb[0]}, and the method has {wanted.rgb[0]}")
    return best
