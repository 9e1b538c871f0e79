"""Clauses 2.8 to 2.10, 2.12, 2.13, 2.16 and 2.17: the operator's forms. None decides a grade."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from pytest_display import (
    SHOULD,
    Display,
    Judge,
    NotApplicable,
    Question,
    Readings,
    Table,
    requirement,
)

from .claim import EbuClaim
from .scopes import pattern

Form = dict[str, Question]
"""The questions, by the line of the checklist that each answers. Yes is always the good answer."""

# Key: the line, the pattern to play, the question, and whether "no" is a fault and not just a fact.
ANY_FORMAT = {
    "quality": ("scaled cleanly", "ebu-7", "Is it scaled without blur, aliasing or ringing?", True),
    "whole-picture": ("whole picture shown", "ebu-7", "Does the outermost frame show on all sides?", True),
    "overscan-mode": ("has an overscan mode", "ebu-7", "Does the monitor have an overscan mode?", False),
}
INTERLACED = {
    "native-interlace": ("shows interlace natively", "ebu-8", "Can it be shown as interlaced?", False),
    "de-interlacing": (
        "de-interlaced cleanly",
        "ebu-6-v",
        "In normal mode, is it de-interlaced cleanly?",
        True,
    ),
    "de-interlacing-short-delay": (
        "de-interlaced cleanly, short delay",
        "ebu-6-v",
        "In short-delay mode, if there is one, is it de-interlaced cleanly?",
        True,
    ),
    "film-mode": ("detects film mode", "ebu-6-h (PsF)", "In normal mode, is film mode detected?", False),
    "film-mode-short-delay": (
        "detects film mode, short delay",
        "ebu-6-h (PsF)",
        "In short-delay mode, is film mode detected?",
        False,
    ),
    "field-dominance": ("wrong field order shows", "ebu-8", "Does it judder for one second in three?", True),
}


def ask(key: str, text: str, name: str, display: Display) -> Question:
    return Question(f"ebu3325.{key}", text, pattern(name, display))


def sub_black(display: Display) -> Question:
    """It serves clauses 2.1.3 and 2.16."""
    text = "Raise the black level for a moment, then put it back. Did the bars below black show?"
    return ask("ringing/sub-black", text, "pluge", display)


def fill_in(form: Form, readings: Readings, judge: Judge) -> None:
    for line, question in form.items():
        judge.check(line, readings.answer(question.key))


def visual(name: str, clause: str, needs: Callable[..., Any]) -> Callable[[Callable[..., None]], Any]:
    return requirement(f"ebu3325.{name}", clause=clause, level=SHOULD, needs=needs, attestable=True)


def motion(display: Display) -> Form:
    text = "Does the moving text stay legible at each size and speed, without smear, judder or false colour?"
    return {
        "text moving across stays legible": ask("motion/horizontal", text, "6-h", display),
        "text moving up stays legible": ask("motion/vertical", text, "6-v", display),
    }


@visual("motion", "2.8", lambda display: motion(display).values())
def test_motion(readings: Readings, display: Display, judge: Judge) -> None:
    """The operator judges the moving text of sequence 6."""
    fill_in(motion(display), readings, judge)


def resolution(display: Display) -> Form:
    figure = " of {} × {}".format(*display.resolution) if display.resolution else ""
    text = f"Do the zone plates and the finest lines bear out the maker's resolution{figure}?"
    return {f"the maker's resolution{figure} holds": ask("resolution", text, "7", display)}


@visual("resolution", "2.9", lambda display: resolution(display).values())
def test_resolution(readings: Readings, display: Display, judge: Judge) -> None:
    """The operator confirms the maker's figure on pattern 7."""
    fill_in(resolution(display), readings, judge)


def scaling(claim: EbuClaim) -> dict[tuple[str, str], Question]:
    """These carry no picture: only a video output can send one in the format."""
    return {
        (format, key): Question(f"ebu3325.scaling/{format}-{key}", f"Play {name} as {format}. {text}")
        for format in claim.formats
        for key, (_, name, text, _) in (ANY_FORMAT | INTERLACED if "i" in format else ANY_FORMAT).items()
    }


@visual("scaling", "2.10", lambda claim: scaling(claim).values())
def test_scaling(readings: Readings, claim: EbuClaim, judge: Judge) -> None:
    """For each format, the operator judges scaling, de-interlacing, field dominance and overscan, and
    records which modes the monitor has."""
    lines, said = ANY_FORMAT | INTERLACED, {}
    for (format, key), question in scaling(claim).items():
        line, _, _, is_fault = lines[key]
        if answer := readings.answer(question.key):
            said[format, key] = "yes" if answer.passed else "no"
        if is_fault:
            judge.check(f"{format}: {line}", answer)
    if said:
        rows = [
            [line, *(said.get((each, key)) for each in claim.formats)] for key, (line, *_) in lines.items()
        ]
        judge.show(Table("Scaling, de-interlacing and overscan", ["", *claim.formats], rows))


def ringing(display: Display) -> Form:
    text = "From one picture height away, are the patch's edges free of ringing and overshoot?"
    form = {
        "no ringing at a light patch": ask("ringing/light", text, "10", display),
        "no ringing at a dark patch": ask("ringing/dark", text, "10-r", display),
    }
    if display.range == "narrow":
        text = "Do the patches above 100 % stand out from the white around them?"
        form["sub-black can be shown"] = sub_black(display)
        form["super white shows"] = ask("ringing/super-white", text, "7", display)
    return form


@visual("ringing", "2.16", lambda display: ringing(display).values())
def test_ringing(readings: Readings, display: Display, judge: Judge) -> None:
    """From 1 H, the operator looks for ringing on patterns 10 and 10-r, and sees whether sub-black and super
    white show."""
    fill_in(ringing(display), readings, judge)


def illegal_signals(display: Display) -> Form:
    if display.range != "narrow":
        raise NotApplicable("a full-range signal has no codes beyond black and white")
    plates = "Is the zone plate from sub-black to super white as free of false rings as the other two?"
    ramps = "Do the ramps run smoothly to their ends, without a jump or an inversion of level or hue?"
    return {
        "no aliasing from clipping": ask("illegal-signals/zone-plates", plates, "7", display),
        "illegal ramps stay smooth": ask("illegal-signals/ramps", ramps, "11", display),
    }


@visual("illegal-signals", "2.17", lambda display: illegal_signals(display).values())
def test_illegal_signals(readings: Readings, display: Display, judge: Judge) -> None:
    """The operator judges the zone plates of pattern 7, and the ramps of pattern 11."""
    fill_in(illegal_signals(display), readings, judge)
