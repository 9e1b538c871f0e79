"""What an operator's answer or skip costs, said while it can still be taken back."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from pytest_display.bench.connect import Devices
from pytest_display.bench.journal import Journal
from pytest_display.bench.plan import LogRun, Pose, Step, Stop, tidy
from pytest_display.judging.cases import Case
from pytest_display.judging.terms import terms_of
from pytest_display.model.dataset import Answer
from pytest_display.model.needs import Log, Need, Question, Search, Stimulus, WarmUp
from pytest_display.model.record import Result, Status
from pytest_display.model.wording import listed
from pytest_display.run.display_run import Run


def at_stake(run: Run, needs: Mapping[Case, list[Need]], steps: Sequence[Step]) -> list[Case]:
    """The tests that need one of these steps, and that a verdict or a limit of the user's needs."""
    stops = [step for step in steps if isinstance(step, Stop)]
    stimuli = {take.stimulus for stop in stops for take in stop.takes}
    logs = {step.pose for step in steps if isinstance(step, LogRun)}

    def among(need: Need) -> bool:
        if isinstance(need, Stimulus | Search):
            return any(tidy(each) in stimuli for each in getattr(need, "stimuli", [need]))
        if isinstance(need, Log):
            return Pose.of(tidy(need.stimulus)) in logs
        return any(isinstance(step, WarmUp) for step in steps) if isinstance(need, WarmUp) else need in steps

    terms = [terms_of(case, run.inputs) for case, wanted in needs.items() if any(map(among, wanted))]
    return [each.case for each in terms if each.blank().decides or any(entry.limit for entry in each.own)]


def standards_of(run: Run, cases: Iterable[Case]) -> list[str]:
    """By their titles."""
    known, claimed = run.inputs.standards, run.inputs.file.standards
    ids = (case.requirement.standard for case in cases)
    return list(dict.fromkeys(known[id].title if id in claimed else "your own limits" for id in ids))


class Stakes:
    def __init__(
        self, run: Run, needs: Mapping[Case, list[Need]], journal: Journal, devices: Devices
    ) -> None:
        self._run, self._needs, self._journal, self._devices = run, needs, journal, devices
        self._given_up: set[tuple[str, bool]] = set()

    def hint(self, question: Question, key: str) -> str:
        if key:
            value, source = self._devices.known.facts.get(key.removeprefix("meter."), (None, ""))
            known = f" Known of the {self._devices.known.name}: {value} ({source})." if source else ""
            return f"To answer for good, give {key} in the display file.{known}"
        if not any(case.requirement.attestable for case in self._asking(question)):
            return ""
        said = '{result: pass, note: "…"}' if question.example else "pass"
        return f"To answer for good, put '{question.key}: {said}' under attested in the display file."

    def _asking(self, question: Question) -> list[Case]:
        return [case for case, wanted in self._needs.items() if question in wanted]

    def regrets_skipping(self, steps: Sequence[Step]) -> bool:
        return self._regrets(
            at_stake(self._run, self._needs, steps), "Without this, there is no verdict on {}."
        )

    def regrets_answer(self, question: Question, answer: Answer | None) -> bool:
        """It is compared with a yes, as if all other questions had one too."""
        if answer and answer.passed and not question.example:
            return False
        run, cases = self._run, at_stake(self._run, self._needs, [question])
        if not cases:
            return False
        dataset = self._journal.dataset()
        every = [need for case in cases for need in self._needs[case] if isinstance(need, Question)]
        yes = {each.key: Answer(True, each.example) for each in every} | dict(dataset.answers)
        given = {key: said for key, said in (yes | {question.key: answer}).items() if said}

        def results(answers: Mapping[str, Answer]) -> list[Result]:
            run.use(replace(dataset, answers=answers))
            return [run.evaluate(case) for case in cases]

        failed, open_ = [], []
        for case, hoped, found in zip(cases, results(yes), results(given), strict=True):
            missed = found.status is Status.FAIL and hoped.status is not Status.FAIL
            needed = hoped.status.settled or found.condition or question.key == case.requirement.id
            if missed and found.binding and not found.condition:
                failed.append(case)
            elif (missed and found.condition) or (needed and not answer and not found.status.settled):
                open_.append(case)
        if failed:
            return self._regrets(failed, "With this answer, the display fails {}.", fails=True)
        return self._regrets(
            open_, f"{'With' if answer else 'Without'} this answer, there is no verdict on {{}}."
        )

    def _regrets(self, cases: list[Case], words: str, fails: bool = False) -> bool:
        """Says nothing of what the operator has already given up."""
        titles = [each for each in standards_of(self._run, cases) if (each, fails) not in self._given_up]
        if titles and self._devices.operator.takes_back(words.format(listed(titles, "or"))):
            return True
        self._given_up |= {(each, fails) for each in titles}
        return False
