"""Which needs a journal already meets."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pytest_display.bench.journal import Journal
from pytest_display.bench.logs import log_name
from pytest_display.bench.plan import Pose, stimuli_of, tidy
from pytest_display.model.needs import Log, Need, Procedure, Question, Search, Stimulus, WarmUp


def is_met(need: Need, journal: Journal, average: int) -> bool:
    if isinstance(need, Stimulus):
        return len(journal.rows.get(tidy(need), ())) >= average
    if isinstance(need, Search):
        rgb = journal.found.get(need.share)
        return rgb is not None and all(is_met(each.but(rgb=rgb), journal, average) for each in need.stimuli)
    if isinstance(need, Log):
        state = journal.logs.get(log_name(Pose.of(tidy(need.stimulus))))
        tied = journal.tied or journal.log_meter is None
        return state is not None and state.last_due_s >= max(need.times_s) and tied
    if isinstance(need, Procedure) and need.is_timed:
        return need.name in journal.finished
    if isinstance(need, Procedure):
        return all(is_met(each, journal, average) for each in stimuli_of(need))
    return not isinstance(need, Question) or need.key in journal.answered


def _searched(needs: Iterable[Need], journal: Journal) -> Iterator[Need]:
    """With each search that has found its grey replaced by its readings."""
    for need in needs:
        if isinstance(need, Search) and (found := journal.found.get(need.share)):
            yield from (each.but(rgb=found) for each in need.stimuli)
        else:
            yield need


def planned_stimuli(needs: Iterable[Need], journal: Journal) -> list[Stimulus]:
    """Those that can be taken again by themselves, at any time."""
    every = _searched(needs, journal)
    return list(dict.fromkeys(tidy(each) for each in every if isinstance(each, Stimulus) and not each.phase))


def still_needed(needs: Iterable[Need], journal: Journal, average: int) -> list[Need]:
    """A place that lacks a reading keeps all of its own, so that retaking it takes them all."""
    every = list(_searched(needs, journal))
    open_ = {
        id(need): need for need in every if isinstance(need, WarmUp) or not is_met(need, journal, average)
    }
    places = {(Pose.of(tidy(need)), need.phase) for need in open_.values() if isinstance(need, Stimulus)}
    return [
        need
        for need in every
        if ((Pose.of(tidy(need)), need.phase) in places if isinstance(need, Stimulus) else id(need) in open_)
    ]
