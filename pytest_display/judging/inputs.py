"""Everything that judging one display depends on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.declared import SetUp, as_measured
from pytest_display.evidence.readings import Readings
from pytest_display.model.dataset import Answer, Dataset, Source, Sweep
from pytest_display.model.display_file import Conditions, DisplayFile, Room
from pytest_display.model.limits_file import LimitEntry
from pytest_display.model.meter import MeterData
from pytest_display.model.record import Result
from pytest_display.model.requirement import Claim, Standard


@dataclass(frozen=True)
class Inputs:
    file: DisplayFile
    path: Path
    standards: Mapping[str, Standard]
    """Those in play. A requirement of any other is the user's own, and needs no claim to be binding."""
    claims: Mapping[str, Claim]
    dataset: Dataset = field(default_factory=Dataset)
    limits: Sequence[LimitEntry] = ()
    baseline: Mapping[tuple[str, str], Result] | None = None

    def is_claimed(self, standard: str) -> bool:
        return standard in self.file.standards or standard not in self.standards

    def claim(self, standard: str) -> Claim:
        return self.claims.get(standard) or Claim()

    def arguments(self, standard: str) -> dict[str, Any]:
        return {"display": self.file.display, "claim": self.claim(standard), "conditions": self.conditions}

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions(self.set_up.meter, self.set_up.room, self.path.parent, self.set_up.temperature_c)

    @cached_property
    def set_up(self) -> SetUp:
        meters = [source.meter for source in self.dataset.sources if source.meter and not source.tied_to]
        meter, room = self.file.meter, self.file.room
        # One meter cannot vouch for another's readings.
        if len({(each.model, each.serial) for each in meters}) == 1:
            own = {"model": meters[0].model, "serial": meters[0].serial or None}
            meter = MeterData.model_validate(meters[0].declared | own | meter.model_dump(exclude_none=True))
        if self.dataset.room:
            room = Room.model_validate({**self.dataset.room, **room.model_dump(exclude_none=True)})
        return as_measured(meter, room, self.dataset.sweeps)

    @cached_property
    def answers(self) -> dict[str, Answer]:
        answers = dict(self.dataset.answers)
        for key, said in self.file.attested.items():
            # Of two that disagree, the "no" stands.
            if key not in answers or answers[key].passed:
                answers[key] = Answer(said.result == "pass", said.note, self.path.name)
        return answers

    @property
    def guarded(self) -> bool:
        return self.file.decision_rule == "guard-band"

    @cached_property
    def sweeps(self) -> list[CheckedSweep]:
        """There is always one, so that a test can say what it lacks."""
        seen: Counter[str] = Counter()
        found = []
        for sweep in self.dataset.sweeps or (Sweep.of(Source(""), self.file.display.signal, [], []),):
            seen[sweep.name] += 1
            name = sweep.name if seen[sweep.name] == 1 else f"{sweep.name} ({seen[sweep.name]})"
            found.append(CheckedSweep(sweep, self.conditions.meter, name))
        return found

    def readings(self, standard: str = "", one_sweep: bool = False) -> Readings:
        any_curve = standard in self.standards and self.standards[standard].any_curve
        signal = self.file.display.signal
        return Readings(signal, self.sweeps, self.answers, one_sweep, any_curve, _all_sweeps=self.sweeps)
