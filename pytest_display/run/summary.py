"""The few lines with which a run ends in the terminal."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Literal, TypeAlias

from pytest_display.model.errors import Exit
from pytest_display.model.record import Result, RunRecord, Status
from pytest_display.report.survey import case_of, headlines_of, is_survey, misses_of, unanswered

Tone: TypeAlias = Literal["", "green", "yellow", "red"]
Line: TypeAlias = tuple[str, Tone]
MOST_FINDINGS, MOST_MISSES, MOST_STEPS = 6, 2, 1
WIDTH = 112
MEANINGS = {
    Exit.MET: "every selected, binding requirement is met",
    Exit.MISSED: "the display missed a requirement",
    Exit.UNRELIABLE: "the run cannot be relied on",
    Exit.BAD_INPUT: "a bad option or file",
    Exit.INCOMPLETE: "incomplete",
}
TONES: dict[int, Tone] = {Exit.MET: "green", Exit.INCOMPLETE: "yellow"}


def summary_of(record: RunRecord) -> Iterator[Line]:
    mark = "   SIMULATED: this says nothing of a real display" if record.simulated else ""
    serial = f"serial {record.display['serial']}" if "serial" in record.display else None
    name, surveyed = ", ".join(filter(None, (record.display.get("model"), serial))), is_survey(record)
    if name and not surveyed:
        yield name, ""
    for standard in (standard for standard in record.standards if standard.claimed):
        verdict = record.verdicts[standard.id]
        wanted = (
            standard.grades[: standard.grades.index(standard.claimed_grade) + 1]
            if standard.claimed_grade
            else None
        )
        met = verdict not in ("fail", "incomplete") and (wanted is None or verdict in wanted)
        claimed = f" ({standard.claimed_grade} was claimed)" if wanted and not met else ""
        yield (
            f"{standard.title}: {verdict}{claimed}{mark}",
            "green" if met else "yellow" if verdict == "incomplete" else "red",
        )
        yield from ((f"  {remark}", "") for remark in standard.remarks if not remark.startswith("No limit"))
    if not record.verdicts:
        named = record.limit_set and record.limit_set.name
        kind = (
            "Survey" if not _is_gate(record) else "The limits decide" if named else "Your own limits decide"
        )
        kind += f" of {name}" * bool(name and surveyed)
        yield f"{kind}: no standard is claimed, so none gives a verdict.{mark}", ""
    if record.limit_set:
        yield f"{record.limit_set.heading}: {record.limit_set}", ""
    if surveyed:
        yield from _survey(record)
    else:
        yield from _findings(record)
        yield from _headlines(record)
    yield from ((f"Warning: {text}", "yellow") for text in record.warnings[:MOST_FINDINGS])
    yield from ((f"Next: {_from_here(text, record)}", "") for text in record.advice[:MOST_STEPS])
    yield from ((f"Error: {text}", "red") for text in record.problems)
    served = str(record.readings) if record.readings and record.readings.total else ""
    if served and not surveyed:
        yield served, ""
    tally = Counter(map(_word, record.results))
    counts = ", ".join(f"{number} {word}" for word, number in tally.items()) or "no test"
    # Most of a survey's tests are of what nobody set out to measure, so their tally says nothing.
    counts = served.removesuffix(".") if served and surveyed else counts
    meaning = (
        "nothing is binding"
        if record.exit_code == 0 and not any(r.binding for r in record.results)
        else MEANINGS[Exit(record.exit_code)]
    )
    yield f"{counts}. Exit {int(record.exit_code)}: {meaning}.", TONES.get(record.exit_code, "red")


def _from_here(advice: str, record: RunRecord) -> str:
    """The report names the file alone, as it may be read anywhere."""
    path = Path(record.options.get("display", ""))
    whole = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
    return advice.replace(f"--display={shlex.quote(path.name)} ", f"--display={shlex.quote(str(whole))} ")


def _survey(record: RunRecord) -> Iterator[Line]:
    """Every miss is named: the first with their figures, and the others by their standard."""
    titles, misses = {each.id: each.title for each in record.standards}, misses_of(record.results)
    errors = dict.fromkeys(r.finding for r in record.results if r.status is Status.ERROR and not r.bad_input)
    yield from ((f"  error: {text}", "red") for text in list(errors)[: MOST_MISSES + 1])
    others: dict[str, list[str]] = {}
    for at, miss in enumerate(misses):
        title, name = titles.get(miss.result.standard, ""), miss.result.in_words
        mark = " (indicative)" * (miss.result.status is Status.INDICATIVE)
        if at < MOST_MISSES or len(misses) == MOST_MISSES + 1:
            figures = ", limit ".join(filter(None, (miss.value, miss.limit))).replace("\u00a0", " ")
            case = f" [{case_of(miss.result)}]" * bool(miss.result.params)
            yield f"  misses {title} {name}{case}{mark}: {figures}", "yellow"
        else:
            others.setdefault(title, []).append(name + mark)
    if others:
        yield (
            "  also " + "; ".join(f"{title} {', '.join(names)}" for title, names in others.items()),
            "yellow",
        )
    yield from _headlines(record)
    yield from ((f"  {text}", "") for text in unanswered(record))
    if not headlines_of(record):
        missed = {miss.result.requirement for miss in misses}
        rest = [r for r in record.results if r.requirement not in missed and r.status is not Status.ERROR]
        names = {r.requirement: f"{titles.get(r.standard, '')} {r.in_words}" for r in rest}
        yield from _findings(replace(record, results=rest), names)


def _headlines(record: RunRecord) -> Iterator[Line]:
    line = ""
    for each in headlines_of(record):
        words = f"{each.title} {each.text}" + f" ({each.caption})" * bool(each.caption)
        if line and len(line) + len(words) > WIDTH:
            yield line, ""
            line = ""
        line += f" · {words}" if line else f"  {words}"
    if line:
        yield line, ""


def _is_gate(record: RunRecord) -> bool:
    return not record.verdicts and any(result.binding for result in record.results)


def _word(result: Result) -> str:
    return (
        "advisory" if result.status is Status.FAIL and not result.binding else result.status.replace("-", " ")
    )


def _findings(record: RunRecord, names: Mapping[str, str] | None = None) -> Iterator[Line]:
    """The first result of each requirement, gravest first."""
    kinds: dict[str, Tone] = {"error": "red", "fail": "red"}
    kinds |= {} if record.verdicts else {"reported": "", "pass": ""}
    kinds |= {"advisory": "yellow", "indicative": "yellow"}
    results = record.results
    if _is_gate(record):
        results = [result for result in results if result.binding or result.status is Status.ERROR]
    else:
        # What a verdict lacks is named beside it; what only a limits file needs is not.
        results = [r for r in results if r.status is not Status.NOT_MEASURED or (r.binding and not r.decides)]
    kinds |= {"not measured": "yellow"}
    shown: dict[str, Line] = {}
    for word, tone in kinds.items():
        for result in results:
            long = isinstance(result.value, list | dict) and not result.binding
            if _word(result) == word and not (result.bad_input or long):
                key = result.finding if word == "error" else result.requirement
                name = names[result.requirement] if names else result.requirement
                shown.setdefault(key, (f"  {word:<10} {name}: {result.finding}", tone))
    yield from list(shown.values())[:MOST_FINDINGS]
    if len(shown) > MOST_FINDINGS:
        yield f"  and {len(shown) - MOST_FINDINGS} more in the report", ""
