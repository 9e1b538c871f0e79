"""What every driver does alike."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from pytest_display.bench.devices import Connection
from pytest_display.model.meter_options import MeterOptions

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_FOR_EVERY_METER = ("correction", "timeout_s")


class Silent(Exception):
    """No answer came in time."""


class Garbled(Exception):
    """An answer that the protocol does not allow."""

    def __init__(self, answer: str | bytes) -> None:
        super().__init__(ascii(answer[:60]).removeprefix("b"))


def numbers(fields: Iterable[str], count: int) -> list[float]:
    """Exactly ``count`` finite numbers. ``float`` alone would take "nan", "inf" and "1_0"."""
    texts = [text.strip() for text in fields]
    values = [float(text) for text in texts if _NUMBER.fullmatch(text)]
    if not len(texts) == len(values) == count or not all(map(math.isfinite, values)):
        raise Garbled(",".join(texts))
    return values


def triple(fields: Iterable[str]) -> tuple[float, float, float]:
    first, second, third = numbers(fields, 3)
    return first, second, third


def grace_s(timeout_s: float) -> float:
    """How long a meter that missed its time-out gets to show that it is still there."""
    return min(10.0, 4 * timeout_s)


def chosen_options(options: MeterOptions) -> list[str]:
    return list(options.model_dump(exclude_defaults=True))


def mention_unused_options(connection: Connection, model: str, used: Iterable[str]) -> None:
    """One display file may serve several meters, so another meter's option is no error."""
    known = {*used, *_FOR_EVERY_METER}
    for name in chosen_options(connection.options):
        if name not in known:
            connection.person.tell(f"bench.meter.{name} has no effect on the {model}.")
