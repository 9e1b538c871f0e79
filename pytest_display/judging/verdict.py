"""From results to a standard's verdict, and to the run's exit code."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from pytest_display.model.errors import Exit
from pytest_display.model.record import Result, Status
from pytest_display.model.requirement import Standard
from pytest_display.model.wording import some

FAIL, INCOMPLETE, COMPLETE = "fail", "incomplete", "complete"
_PRECEDENCE = (Exit.BAD_INPUT, Exit.UNRELIABLE, Exit.MISSED, Exit.INCOMPLETE, Exit.MET)


def _by_standard(result: Result) -> Status:
    return result.standard_status or result.status


def _ids(results: Iterable[Result]) -> str:
    return some(list(dict.fromkeys(result.requirement.partition(".")[2] for result in results)), 8)


def _meets(result: Result, grade: str) -> bool | None:
    status = _by_standard(result)
    if result.decides and (grade in result.refuses or (status is Status.FAIL and not result.grades)):
        return False
    if result.unfinished or not status.evaluated:
        return True if status.settled and not result.unfinished else None
    return next((line.met for line in result.grades if line.text == grade), True)


def verdict_of(standard: Standard, results: Sequence[Result]) -> tuple[str, list[str]]:
    """The verdict, and remarks on it. ``results`` holds every case, those that did not run included."""
    deciding = [result for result in results if result.decides or result.unfinished]
    if missed := [r for r in deciding if r.condition and r.decides and _by_standard(r) is Status.FAIL]:
        return INCOMPLETE, [f"The set-up missed {_ids(missed)}, so the readings say nothing of the display."]
    grades = standard.grades or (COMPLETE,)
    refusing = {grade: [r for r in deciding if _meets(r, grade) is False] for grade in grades}
    if not standard.grades:
        refusing[COMPLETE] += [r for r in results if any(line.met is False for line in r.own_limits)]
    remarks = _refusals(refusing, grades)
    if all(refusing.values()):
        footing = _footing(grades[-1], refusing[grades[-1]])
        return FAIL, remarks + footing if standard.grades else [f"Missed {_ids(refusing[COMPLETE])}."]
    if spoilt := [result for result in results if result.status is Status.ERROR]:
        return INCOMPLETE, [f"The readings of {_ids(spoilt)} cannot be trusted.", *remarks]
    for grade in (grade for grade in grades if not refusing[grade]):
        if all(_meets(result, grade) for result in deciding):
            return grade, _refusals(refusing, grades[: grades.index(grade)]) + _footing(grade, results)
    doubts = [r for r in deciding if r.status is Status.INDICATIVE and (r.doubted or (r.margin or 0) < 0)]
    remarks += [f"Readings that only stand in for the method's miss {_ids(doubts)}."] * bool(doubts)
    best = next(grade for grade in grades if not refusing[grade])
    met = [r for r in deciding if not r.condition and r.status.evaluated and _meets(r, best)]
    open_ = [r for r in deciding if _meets(r, best) is None]
    unlimited = [r for r in open_ if r.no_limit_for and not r.decides]
    if standard.grades and met and not (doubts or unlimited):
        remarks.append(f"As far as it was measured, it meets {best}.")
    lacking = {
        "No result for {}.": [r for r in open_ if r not in unlimited],
        "The verdict waits for a limits file to supply the limits of {}.": unlimited,
    }
    return INCOMPLETE, [*(words.format(_ids(found)) for words, found in lacking.items() if found), *remarks]


def _refusals(refusing: Mapping[str, list[Result]], grades: Sequence[str]) -> list[str]:
    by_cause: dict[str, list[str]] = {}
    for grade in (grade for grade in grades if refusing[grade]):
        by_cause.setdefault(_ids(refusing[grade]), []).append(grade)
    return [f"Not {' or '.join(refused)}: missed {cause}." for cause, refused in by_cause.items()]


def _footing(grade: str, results: Sequence[Result]) -> list[str]:
    cited: dict[str, list[Result]] = {}
    for result in results:
        limits = [line.limit for line in result.grades if line.text == grade]
        for limit in limits if result.grades or not result.decides else [result.limit]:
            if limit and (source := limit.source):
                # A source names its document first, and then the place in it.
                by_user = source.startswith("limits file")
                whose = "the user's file, and not the standard's," if by_user else source.partition(", ")[0]
                cited.setdefault(f"Rests on limits from {whose} for", []).append(result)
    groups = cited | {
        f"No limit of {grade} is on file for": [r for r in results if grade in r.no_limit_for],
        "Rests on attestation for": [r for r in results if r.attested and r.decides],
    }
    return [f"{words} {_ids(found)}." for words, found in groups.items() if found]


def exit_code_of(results: Sequence[Result], verdicts: Iterable[str], survey: bool) -> Exit:
    """``results`` holds the selected cases."""
    codes = [Exit.MISSED for verdict in verdicts if verdict == FAIL]
    for result in results:
        set_up_missed = result.condition and result.decides and _by_standard(result) is Status.FAIL
        if result.status is Status.ERROR or set_up_missed:
            codes.append(Exit.UNRELIABLE)
        elif result.binding and result.status is Status.FAIL:
            codes.append(Exit.MISSED)
        elif ((result.binding or result.decides) and not result.status.settled) or result.unfinished:
            codes.append(Exit.INCOMPLETE)
    if not any(r.status.evaluated or (survey and r.status is Status.INDICATIVE) for r in results):
        codes.append(Exit.INCOMPLETE)
    return gravest(codes)


def gravest(codes: Iterable[int]) -> Exit:
    return min(map(Exit, codes), key=_PRECEDENCE.index, default=Exit.MET)
