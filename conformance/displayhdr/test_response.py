"""Clauses 7 and 8: bit depth and rise time, which no meter reads."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from pytest_display import (
    Conditions,
    Display,
    InputError,
    Judge,
    Need,
    NotMeasured,
    Question,
    Readings,
    read_waveforms,
    requirement,
)
from pytest_display.metrics.rises import rises_of

from . import figures, pictures
from .claim import HdrClaim, RiseTime
from .method import method_of
from .tiers import PANELPROOF, limit_of, reported

FRAME_MS = 1000 / 60
_RISES, _SAMPLE_MS, _HELD_MS = 5, 1.0, 5000
_SLACK = 0.1
_LONGEST_MS = 600_000


def show_ramps(display: Display, claim: HdrClaim, conditions: Conditions) -> Iterator[Need]:
    if claim.tier:
        finer = (
            "the middle ramp finer than the top"
            if claim.tier == "400"
            else "each ramp finer than the one above"
        )
        text = f"The ramps have 6, 8 and 10 bits, from the top down. Are the steps of {finer}?"
        yield Question("displayhdr.bit-depth", text, pictures.ramps(method_of(display, claim, conditions)))


@requirement("displayhdr.bit-depth", clause="7", needs=show_ramps, attestable=True)
def test_bit_depth(readings: Readings, claim: HdrClaim, judge: Judge) -> None:
    """On dark ramps, the display shows 8 bits of its 10-bit input at tier 400. Any other tier shows all 10,
    of which 2 may come from dithering."""
    judge.check(f"it shows {8 if claim.tier == '400' else 10} bits", readings.answer("displayhdr.bit-depth"))


def _typed_ms(text: str) -> float:
    found = re.fullmatch(r"(\d{1,5}(?:[.,]\d{1,2})?) *(?:ms)?", text.strip().lower())
    if not (found and (ms := float(found[1].replace(",", ".")))):
        raise ValueError("give milliseconds, such as 25 or 4.5")
    return ms


RISE_TIME = Question(
    "displayhdr.rise-time",
    "On an oscilloscope, how many ms does the peak patch take from 10 to 90 %, at worst of five at 60 Hz?",
    example="25",
    parse=_typed_ms,
)


def _from_trace(entry: RiseTime, conditions: Conditions, judge: Judge) -> None:
    path = conditions.folder / (entry.trace or "")
    times, (light,) = read_waveforms(path, entry.columns)
    if np.ptp(times) > _LONGEST_MS:
        remedy = "Time is taken as seconds: put any other unit into its heading, such as 'time (ms)'."
        raise InputError(f"the trace would last {np.ptp(times) / 60_000:.0f} min", remedy=remedy, file=path)
    try:
        rises = rises_of(times, light)
    except ValueError as fault:
        remedy = "Record black and the peak patch in turn, 5 s each, and check the probe and 'columns'."
        raise InputError(f"the light {fault}", remedy=remedy, file=path) from None
    step = float(np.diff(times).max())
    judge(rises.durations.max() / FRAME_MS, at=path.name, uncertainty=step / FRAME_MS)
    if (held := int((rises.held >= (1 - _SLACK) * _HELD_MS).sum())) < _RISES:
        judge.gap(f"the method has {_RISES} rises that stay for 5 s, and the trace has {held}")
    if step > (1 + _SLACK) * _SAMPLE_MS:
        judge.indicative(f"the trace is sampled every {step:.3g} ms, and the method has {_SAMPLE_MS:g} ms")
    judge.detail("rises", rises.durations[:10], "ms")
    judge.draw(figures.rises, times, rises.shares, rises.starts, rises.durations.max())


@requirement(
    RISE_TIME.key,
    clause="8",
    unit="frames",
    limit=lambda claim: (
        limit_of("rise-time", claim.tier)
        if claim.cts == "1.1"
        else reported("rise-time", claim.tier, PANELPROOF)
    ),
    worst="highest",
    needs=lambda claim: [RISE_TIME] * bool(claim.tier and not claim.rise_time),
    open_points=["rise-time"],
)
def test_rise_time(readings: Readings, claim: HdrClaim, conditions: Conditions, judge: Judge) -> None:
    """At 60 Hz the peak patch follows black five times, for 5 s each. The value is the longest time that its
    light takes from 10 to 90 %."""
    entry, answer = claim.rise_time, readings.answer(RISE_TIME.key)
    if entry and entry.trace:
        return _from_trace(entry, conditions, judge)
    if not (entry or answer):
        raise NotMeasured("needs an oscilloscope's trace, under standards.displayhdr.rise_time")
    try:
        typed = [_typed_ms(answer.note)] if answer else []
    except ValueError as fault:
        raise NotMeasured(f"cannot use the answer: {fault}") from None
    judge(max([*typed, entry.ms or 0] if entry else typed) / FRAME_MS, at="as entered", uncertainty=0)
    return None
