"""Takes the parts of the model from a run's results, and refuses what is lacking or damaged."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from pytest_display.formats.results import read_results
from pytest_display.model.display_file import Display
from pytest_display.model.errors import InputError
from pytest_display.model.record import Result, Status
from pytest_display.model.signal import Array

PRIMARIES, TONE, INTER_CHANNEL = (f"iec61966-5.{name}" for name in ("primaries", "tone", "inter-channel"))


def parts_of(path: Path) -> dict[str, Any]:
    """The fields of a ``ColourModel``."""
    record = read_results(path)
    run = _Run(path, {result.requirement: result for result in record.results})
    run.require(PRIMARIES, TONE, INTER_CHANNEL)
    try:
        display = Display.model_validate(
            {k: v for k, v in record.display.items() if k in Display.model_fields}
        )
    except ValidationError:
        raise run.damaged("display") from None
    s = run.numbers(PRIMARIES, "", 3, 3)
    if np.linalg.matrix_rank(s) < 3:
        raise run.damaged(PRIMARIES)
    absolute = "white luminance" in run.results[PRIMARIES].details
    used = [run.results[name] for name in (PRIMARIES, TONE, INTER_CHANNEL)]
    return {
        "s": s,
        "t": run.numbers(INTER_CHANNEL, "", 3, 8),
        "curves": tuple(run.curve(f"{name} curve") for name in ("red", "green", "blue")),
        "signal": display.signal,
        "white_luminance": float(run.numbers(PRIMARIES, "white luminance")) if absolute else None,
        "name": " ".join(filter(None, (display.maker, display.model, display.serial))),
        "simulated": record.simulated,
        "indicative": any((each.standard_status or each.status) is Status.INDICATIVE for each in used),
    }


@dataclass(frozen=True)
class _Run:
    path: Path
    results: dict[str, Result]

    def require(self, *names: str) -> None:
        lacking = []
        for name in names:
            if (result := self.results.get(name)) is None:
                lacking.append(f"{name} (not in this run)")
            elif result.value is None or result.status is Status.ERROR:
                lacking.append(f"{name} ({result.status}: {result.finding})")
        if lacking:
            remedy = "Claim iec61966-5 in the display file, and run these tests on the readings they need."
            raise InputError(f"the colour model needs {'; '.join(lacking)}", remedy=remedy, file=self.path)

    def damaged(self, key: str) -> InputError:
        remedy = "Judge the run's readings again."
        return InputError("the results are damaged", remedy=remedy, file=self.path, key=key)

    def numbers(self, name: str, detail: str, *shape: int | None) -> Array:
        """A detail, or without one the value. None in ``shape`` is any length."""
        result, key = self.results[name], f"{name} {detail}".strip()
        try:
            found = np.array(result.details[detail].value if detail else result.value, dtype=float)
            fits = all(wanted in (None, size) for wanted, size in zip(shape, found.shape, strict=True))
        except (KeyError, TypeError, ValueError):
            raise self.damaged(key) from None
        if not (fits and np.isfinite(found).all()):
            raise self.damaged(key)
        found.flags.writeable = False
        return found

    def curve(self, detail: str) -> Array:
        curve = self.numbers(TONE, detail, 2, None)
        if curve.shape[1] < 2 or (np.diff(curve[0]) <= 0).any():
            raise self.damaged(f"{TONE} {detail}")
        return curve
