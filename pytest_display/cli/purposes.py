"""What the installed standards say that a display may be for, and how much work each claim is."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import yaml

from pytest_display.bench.plan import LogRun, Plan, Pose, make_plan, poses_of
from pytest_display.judging.standards import Standards
from pytest_display.model.errors import InputError
from pytest_display.model.requirement import Standard
from pytest_display.model.wording import count, duration
from pytest_display.run.display_run import Run
from pytest_display.run.options import Options
from pytest_display.run.preflight import needs_of
from pytest_display.run.shared_inputs import SharedInputs

SHORT_S = 5 * 60
# With the time to settle. Only an open meter knows its own speed.
_SECONDS_PER_READING = 2.5
_ANY_DISPLAY = {"width_mm": 597, "height_mm": 336, "resolution": [3840, 2160]}


@dataclass(frozen=True)
class _Trial:
    plan: Plan
    is_hdr: bool
    blanks: tuple[str, ...]


@dataclass(frozen=True)
class Purpose:
    words: str
    standard: Standard
    claim: Mapping[str, Any]

    @cached_property
    def _trial(self) -> _Trial | None:
        """A key that the run asks for is tried as 0. None if the claim still cannot be planned."""
        blanks: dict[str, int] = {}
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "dut.yaml"
            while True:
                content = {"display": _ANY_DISPLAY, "standards": {self.standard.id: {**self.claim, **blanks}}}
                path.write_text(yaml.safe_dump(content), encoding="utf-8")
                try:
                    run = Run(path, SharedInputs(Options(path, instrument="sim")))
                    plan = make_plan(chain(*needs_of(run).values()))
                    return _Trial(plan, run.inputs.file.display.transfer != "sdr", tuple(blanks))
                except InputError as error:
                    asked = re.search(rf"standards\.{re.escape(self.standard.id)}\.(\w+)", str(error))
                    if not asked or asked[1] in blanks:
                        return None
                    blanks[asked[1]] = 0

    @property
    def blanks(self) -> dict[str, str]:
        """The keys that only its owner can give, each with its meaning."""
        fields = self.standard.claim.model_fields
        return {key: fields[key].description or "" for key in self._trial.blanks} if self._trial else {}

    @property
    def is_hdr(self) -> bool:
        return bool(self._trial and self._trial.is_hdr)

    @property
    def is_short(self) -> bool:
        """All at the centre, in a few minutes, with nothing but a meter."""
        if not self._trial or self.is_hdr or self.blanks:
            return False
        plan = self._trial.plan
        return (
            all(pose == Pose() for step in plan.steps for pose in poses_of(step))
            and not any(isinstance(step, LogRun) for step in plan.steps)
            and 0 < plan.seconds(_SECONDS_PER_READING, True) <= SHORT_S
        )

    @property
    def work(self) -> str:
        if not self._trial:
            return "needs more keys"
        plan = self._trial.plan
        words = [f"about {duration(plan.seconds(_SECONDS_PER_READING, True))}"]
        words += [count(plan.placements, "placement")] if plan.placements > 1 else []
        return ", ".join(words + ["a generator of HDR"] * self.is_hdr)


def installed_purposes() -> Iterator[Purpose]:
    standards = Standards()
    for standard in map(standards.load, standards.ids):
        for words, claim in (standard.purposes or {standard.subject or standard.title: {}}).items():
            yield Purpose(words, standard, claim)
