"""A meter that the operator reads out."""

from __future__ import annotations

import re

from pytest_display.bench.devices import Connection, Sample
from pytest_display.bench.meters.common import Garbled, mention_unused_options, triple
from pytest_display.model.errors import InputError, Misread
from pytest_display.model.meter import MeterInfo

Triple = tuple[float, float, float]

_FORMS = {"XYZ": "X Y Z", "xyY": "x y Y", "Yxy": "Y x y"}
_NAMED = re.compile(rf"({'|'.join(_FORMS)})\b[:=]?(.*)", re.IGNORECASE)
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_NOISE = 0.05
"""cd/m². Darker readings may have any chromaticity."""
_TRIES = 5


class ManualMeter:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._person = connection.person
        self._form: str | None = None

    def open(self) -> MeterInfo:
        if not self._person.present:
            remedy = "Run in a terminal, without --display-unattended."
            raise InputError("the manual instrument needs an operator to type its readings", remedy=remedy)
        mention_unused_options(self._connection, "manual instrument", ())
        self._person.tell(
            "Type each reading as three numbers, with Y in cd/m², or as 0 where the meter sees no light. "
            "To change their order, begin with xyY, Yxy or XYZ. The display shows no prompt until you type."
        )
        return MeterInfo("read by the operator", seconds_per_reading=15.0)

    def read(self) -> Sample:
        for _ in range(_TRIES):
            typed = self._person.ask(f"Reading ({_FORMS[self._form or 'XYZ']})")
            try:
                return Sample(self._understand(typed.strip()))
            except ValueError as problem:
                self._person.tell(str(problem))
        raise Misread(f"no reading was understood in {_TRIES} tries")

    def close(self) -> None:
        pass

    def _understand(self, typed: str) -> Triple:
        if typed == "0":
            return 0.0, 0.0, 0.0
        if named := _NAMED.fullmatch(typed):
            forms, typed = [form for form in _FORMS if form.lower() == named[1].lower()], named[2]
        else:
            # Only the first reading may show by its values that it is not X Y Z: later it would be a slip.
            forms = [self._form] if self._form else list(_FORMS)
        values = _three_numbers(typed)
        for form in forms:
            if xyz := _as_light(form, values):
                if form != (self._form or "XYZ"):
                    self._person.tell(f"Readings are now taken as {_FORMS[form]}.")
                self._form = form
                return xyz
        raise ValueError(f"No light has this {_FORMS[forms[0]]}. Check the numbers and their order.")


def _three_numbers(typed: str) -> Triple:
    words = [word.strip(",") for word in re.findall(r"[^\s;]+", typed.replace("−", "-")) if word != ","]
    if len(words) != 3:
        words = typed.split(",")
    if unclear := next(filter(_MAYBE_THOUSANDS.fullmatch, words), None):
        raise ValueError(f"The comma in {unclear} could mark thousands. Use a decimal point.")
    try:
        return triple(word.replace(",", ".") for word in words)
    except Garbled:
        raise ValueError("Type three numbers, such as 95.05 100 108.9.") from None


def _as_light(form: str, values: Triple) -> Triple | None:
    """XYZ, if the values lie in a box around the spectrum locus."""
    if form == "XYZ":
        if max(map(abs, values)) < _NOISE:
            return values
        if (total := sum(values)) <= 0:
            return None
        x, y, luminance = values[0] / total, values[1] / total, values[1]
    else:
        x, y, luminance = values if form == "xyY" else (values[1], values[2], values[0])
    if not (0 < x < 0.75 and 0 < y < 0.85 and 0.16 < x + y < 1.01 and -_NOISE < luminance < 1e7):
        return None
    return values if form == "XYZ" else (x / y * luminance, luminance, (1 - x - y) / y * luminance)
