"""Where two records differ, key by key. No key is listed here, so a new one is compared too."""

from __future__ import annotations

import math
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pytest_display.model.wording import parameters
from pytest_display.report.text import moment, shortened

ABSENT = "nothing"


@dataclass(frozen=True)
class Difference:
    result: str
    """Its name, or empty for a key of the run."""
    keys: tuple[str, ...]
    stored: Any
    again: Any

    def __str__(self) -> str:
        place = ": ".join(filter(None, (self.result, ".".join(self.keys))))
        was, now = (shortened(str(each), 80) for each in (self.stored, self.again))
        return f"{place}: stored {was}, recomputed {now}"


class Comparison:
    """Of records as JSON. ``opened`` are the files that were read again, which messages name otherwise."""

    def __init__(self, opened: Iterable[Path]) -> None:
        folders = sorted({f"{path.parent}{os.sep}" for path in opened}, key=len, reverse=True)
        self._folders = re.compile("|".join(map(re.escape, folders)))

    def of_records(self, stored: dict[str, Any], again: dict[str, Any]) -> Iterator[Difference]:
        yield from self._within("", (), stored | {"results": None}, again | {"results": None})
        before, after = ({_name(each): each for each in record["results"]} for record in (stored, again))
        for name, times in Counter(map(_name, stored["results"])).items():
            if times > 1:
                yield Difference(name, (), f"{times} times", "once")
        for name in before | after:
            if name in before and name in after:
                yield from self._within(name, (), before[name], after[name])
            else:
                was, now = (each[name]["status"] if name in each else ABSENT for each in (before, after))
                yield Difference(name, (), was, now)

    def _within(self, result: str, keys: tuple[str, ...], was: Any, now: Any) -> Iterator[Difference]:
        if isinstance(was, dict) and isinstance(now, dict):
            for key in was | now:
                yield from self._within(result, (*keys, key), was.get(key, ABSENT), now.get(key, ABSENT))
        elif isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
            for at, pair in enumerate(zip(was, now, strict=True), 1):
                yield from self._within(result, (*keys, str(at)), *pair)
        elif not self._alike(was, now):
            yield Difference(result, keys, was, now)

    def _alike(self, was: Any, now: Any) -> bool:
        """Another machine may round the last digits otherwise, and has its own folders and time zone."""
        if {type(was), type(now)} <= {int, float}:
            return was == now or (abs(was) < 1e300 and math.isclose(was, now, rel_tol=1e-7, abs_tol=1e-9))
        if isinstance(was, str) and isinstance(now, str) and was != now:
            if (one := moment(was)) and (other := moment(now)) and was[-6:] != now[-6:]:
                return one == other or was[:-6] == now[:-6]
            return bool(re.fullmatch(r"(?:.*[/\\])?".join(map(re.escape, self._folders.split(now))), was))
        return type(was) is type(now) and was == now


def _name(result: dict[str, Any]) -> str:
    params = parameters(result["params"])
    return f"{result['requirement']} [{params}]" if params else result["requirement"]
