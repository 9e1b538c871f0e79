"""The meter (PS3.14, annex D), and the operator's look at the visual patterns (PS3.3, C.32.3.2)."""

from __future__ import annotations

import math
from contextlib import suppress

from pytest_display import (
    SHOULD,
    Conditions,
    Display,
    Judge,
    NotMeasured,
    Question,
    Readings,
    at_most,
    requirement,
)

from . import scopes
from .claim import DicomClaim

INSTRUMENT = Question(
    "dicom.instrument",
    "Does the meter meet DICOM PS3.14, annex D?",
    when="start",
    parts=(
        ("Is the meter's luminance right to within 3 %?", "meter.accuracy_percent"),
        ("Can it read down to a tenth of the display's black?", "meter.floor"),
        ("Does the spot that it reads fit inside a square of 10 % of the screen?", "meter.field_mm"),
    ),
)
VISUAL = {
    name: Question(
        f"dicom.visual/{name.lower()}", f"Show the published {name} pattern in your viewer. Does it pass?"
    )
    for name in ("TG18-QC", "TG18-OIQ", "TG270-sQC", "TG270-pQC")
}


@requirement(
    INSTRUMENT.key,
    clause="D",
    level=SHOULD,
    needs=lambda: [INSTRUMENT],
    condition=True,
    attestable=True,
    across_sweeps=True,
)
def test_instrument(
    readings: Readings, display: Display, claim: DicomClaim, conditions: Conditions, judge: Judge
) -> None:
    """The meter should be right to within 3 %, down to a tenth of the display's black, and its field should
    lie inside the patch."""
    meter, share = conditions.meter, None
    judge.check("uncertainty of luminance", meter.accuracy_percent, at_most(3), "%")
    with suppress(NotMeasured):
        if meter.floor is not None and (black := readings.peek(scopes.greys((0,), display, claim))).absolute:
            share = 100 * meter.floor / black.at_most[0]
    judge.check("its floor, of the display's black", share, at_most(10), "%")
    side = math.sqrt(0.1 * (display.width_mm or 0) * (display.height_mm or 0))
    across = 100 * meter.field_mm / side if meter.field_mm and side else None
    judge.check("its field, of the patch's side", across, at_most(100), "%")
    judge.detail("meter", meter.model)


@requirement(
    "dicom.visual",
    level=SHOULD,
    needs=lambda: VISUAL.values(),
    attestable=True,
    open_points=["visual"],
)
def test_visual(readings: Readings, judge: Judge) -> None:
    """The operator passes, fails or skips each of the published patterns TG18-QC, TG18-OIQ, TG270-sQC and
    TG270-pQC."""
    answers = {name: answer for name, question in VISUAL.items() if (answer := readings.answer(question.key))}
    if not answers:
        raise NotMeasured("needs the operator's word on a visual pattern")
    for name, answer in answers.items():
        judge.check(name, answer)
        if not answer.passed:
            judge.warn(f"The operator failed the visual pattern {name}.")
    if skipped := [name for name in VISUAL if name not in answers]:
        judge.note(f"Skipped: {', '.join(skipped)}.")
