"""For a survey: what to measure next, in plain words and with the command."""

from __future__ import annotations

import shlex
from collections import defaultdict
from collections.abc import Iterator, Sequence

from pytest_display.model.errors import NotApplicable, NotMeasured, Undeclared
from pytest_display.model.needs import PLAIN_PATCH, Log, Need, Question, Search, Stimulus, WarmUp
from pytest_display.model.picture import CENTRE
from pytest_display.model.record import Status
from pytest_display.model.wording import count, duration, some
from pytest_display.run.display_run import Run
from pytest_display.run.options import USUAL_FILE

MOST_RUNS, MOST_TESTS = 3, 3
CENTRED, PLACES, ANGLES, LOG = range(4)
"""What a test asks of the operator, the least first."""


def next_steps(run: Run) -> list[str]:
    is_bare = run.document.content is None
    name, runs = shlex.quote(run.inputs.path.name), list(_further_runs(run))[:MOST_RUNS]
    guesses = {what: option for result in run.results.values() for what, option in result.guesses.items()}
    steps = [
        f"As {what}, confirm or correct it: pytest --display={name} {how}" for what, how in guesses.items()
    ][:1]
    lacking = _keys_lacking(run)[:1]
    steps = [each + f". Write one with data: [{name}]" * is_bare for each in lacking] + steps
    if is_bare and runs:
        steps.append("To measure more, describe your display and meter once: pytest-display init")
    live = f"pytest --display={USUAL_FILE if is_bare else name} --instrument=METER"
    return steps + [f"{words}: {live} --display-only={','.join(ids)}" for words, ids in runs]


def _keys_lacking(run: Run) -> list[str]:
    """Only of a standard that the data itself brought into the survey, as that is what it was read for."""
    lacking: dict[str, dict[str, None]] = defaultdict(dict)
    for case in run.selected:
        standard, result = run.inputs.standards.get(case.requirement.standard), run.results.get(case.key)
        if standard and standard.in_survey and result and result.readings and not result.status.settled:
            try:
                case.stated(run.inputs)
            except Undeclared as lack:
                lacking[str(lack).removeprefix("needs ")][case.requirement.in_words] = None
            except (NotMeasured, NotApplicable):
                pass
    return [f"{keys} would give {some(list(ids), 3)}" for keys, ids in lacking.items()]


def _further_runs(run: Run) -> Iterator[tuple[str, list[str]]]:
    """For each kind of effort, the tests of one standard that have no result at all."""
    had = {r.requirement for r in run.results.values() if r.status is not Status.NOT_MEASURED}
    needs: dict[str, list[Need]] = defaultdict(list)
    for case in run.selected:
        is_ours = case.requirement.standard in run.inputs.standards
        if is_ours and case.requirement.id not in had and not case.requirement.condition:
            needs[case.requirement.id] += case.needs(run.inputs)
    called = {case.requirement.id: case.requirement.in_words for case in run.selected}
    offers: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for id, own in needs.items():
        if (effort := _effort(own)) is not None:
            offers[effort][id.partition(".")[0]].append(id)
    for effort, by_standard in sorted(offers.items()):
        # A standard that fills the data sheet comes first, and then the one with least to read.
        chosen = {
            name: sorted(ids, key=lambda id: len(needs[id]))[:MOST_TESTS] for name, ids in by_standard.items()
        }
        name = min(chosen, key=lambda name: (not run.inputs.standards[name].data_sheet, -len(chosen[name])))
        standard, ids = run.inputs.standards[name], chosen[name]
        if set(standard.data_sheet[:1]) & set(by_standard[name]):
            how = _in_words(effort, [need for id in by_standard[name] for need in needs[id]])
            yield f"For {_in_a_sentence(standard.title)}, {how}", [name]
            continue
        *others, last = (called[id] for id in ids)
        what = " and ".join(filter(None, (", ".join(others), last)))
        how = _in_words(effort, [need for id in ids for need in needs[id]])
        yield f"For {what} ({standard.title}), {how}", ids


def _in_a_sentence(title: str) -> str:
    return title if title[:2].isupper() else title.lower()


def _stimuli(needs: Sequence[Need]) -> set[Stimulus]:
    found = {need for need in needs if isinstance(need, Stimulus)}
    return found | {each for need in needs if isinstance(need, Search) for each in need.stimuli}


def _effort(needs: Sequence[Need]) -> int | None:
    """None for what takes more than a meter and plain patches."""
    if not all(isinstance(need, Stimulus | Log | Search | WarmUp | Question) for need in needs):
        return None
    stimuli = _stimuli(needs)
    if any(each.light or each.setting or each.pattern != PLAIN_PATCH for each in stimuli):
        return None
    if any(isinstance(need, Log) for need in needs):
        return LOG
    if any(each.theta for each in stimuli):
        return ANGLES
    return PLACES if any(each.position != CENTRE for each in stimuli) else CENTRED if stimuli else None


def _in_words(effort: int, needs: Sequence[Need]) -> str:
    stimuli = _stimuli(needs)
    if effort == LOG:
        seconds = max(max(need.times_s, default=0) for need in needs if isinstance(need, Log))
        return f"leave the meter on the screen for {duration(seconds)} from power-on"
    if effort == ANGLES:
        return f"aim the meter from {count(len({(each.theta, each.phi) for each in stimuli}), 'direction')}"
    if effort == PLACES:
        return f"move the meter to {count(len({each.position for each in stimuli}), 'place')} on the screen"
    return f"take {count(len(stimuli), 'reading')} at the centre of the screen"
