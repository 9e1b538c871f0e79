"""For a survey: the further readings that would give most tests a result."""

from __future__ import annotations

from collections import defaultdict

from pytest_display.bench.plan import tidy
from pytest_display.model.errors import NotApplicable, NotMeasured, Undeclared
from pytest_display.model.needs import Stimulus, WarmUp
from pytest_display.model.wording import count, some
from pytest_display.run.display_run import Run

MOST_LINES = 3


def what_would_unlock_most(run: Run) -> list[str]:
    inputs, readings = run.inputs, run.inputs.readings()
    lacking: dict[str, dict[Stimulus, None]] = defaultdict(dict)
    evaluated = {result.requirement for result in run.results.values() if result.status.settled}
    for case in run.selected:
        if case.requirement.id not in evaluated and not case.requirement.condition:
            needs = [need for need in case.needs(inputs) if not isinstance(need, WarmUp)]
            stimuli = [tidy(need) for need in needs if isinstance(need, Stimulus)]
            if len(stimuli) == len(needs):
                lacking[case.requirement.id] |= dict.fromkeys(
                    each for each in stimuli if not readings.has(each)
                )
    open_ = {id: wanted for id, wanted in lacking.items() if wanted}
    lines = _keys_lacking(run)[:1]
    while open_ and len(lines) < MOST_LINES:
        unlocks = {id: [other for other in open_ if open_[other].keys() <= open_[id].keys()] for id in open_}
        best = max(open_, key=lambda id: len(unlocks[id]) ** 2 / len(open_[id]))
        names = [each.describe(inputs.file.display.signal) for each in open_[best]]
        lines.append(f"{count(len(names), 'reading')} ({some(names, 3)}) would give {some(unlocks[best], 3)}")
        open_ = {id: wanted for id, wanted in open_.items() if id not in unlocks[best]}
    return lines


def _keys_lacking(run: Run) -> list[str]:
    """Only of a standard that the data itself brought into the survey, as that is what it was read for."""
    lacking: dict[str, dict[str, None]] = defaultdict(dict)
    for case in run.selected:
        standard, result = run.inputs.standards.get(case.requirement.standard), run.results.get(case.key)
        if standard and standard.in_survey and result and result.readings and not result.status.settled:
            try:
                case.stated(run.inputs)
            except Undeclared as lack:
                lacking[str(lack).removeprefix("needs ")][case.requirement.id] = None
            except (NotMeasured, NotApplicable):
                pass
    return [f"{keys} would give {some(list(ids), 3)}" for keys, ids in lacking.items()]
