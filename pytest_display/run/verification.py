"""Whether a run's folder is as the run left it, and its results follow from its inputs."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pytest_display.formats.own.summary_table import summary_table
from pytest_display.formats.results import CHECKSUM, checksum_of, read_results, results_text
from pytest_display.formats.syntax.text import InputFile
from pytest_display.judging.verdict import FAIL
from pytest_display.model.errors import Exit, InputError
from pytest_display.model.record import RunRecord, Status
from pytest_display.model.wording import count, some
from pytest_display.report import standing
from pytest_display.report.fleet import render_fleet_report
from pytest_display.report.page import render_report
from pytest_display.run.differences import ABSENT, Comparison, Difference
from pytest_display.run.folder import JOURNAL, REPORT, RESULTS, SUMMARY
from pytest_display.run.replay import NOT_RECOMPUTED, Replay, is_without_checksum, places_of
from pytest_display.version import __version__

_COPIED_FROM_INPUTS = ("simulated", "display", "meter", "room", "lab", "production", "logo")
_CONCLUSIONS = ("verdicts", "exit_code", "status", "value", "binding")
_TALLY_OF_0_1 = re.compile(r'"faint">([^<]*?)(?:\. )?Exit&nbsp;code&nbsp;(\d)')


@dataclass
class Verification:
    edits: list[str] = field(default_factory=list)
    """What no honest run, of any version, leaves behind."""
    unchecked: list[str] = field(default_factory=list)
    """What this version, or the tests at hand, can neither confirm nor refute."""
    page_fits: bool = False

    @property
    def exit_code(self) -> Exit:
        return Exit.MISSED if self.edits else Exit.INCOMPLETE if self.unchecked else Exit.MET


def verify(folder: Path, standards: Sequence[Path] = ()) -> tuple[RunRecord, Verification]:
    stored, found = read_results(folder), Verification()
    content = _checked_content(stored, folder, found)
    found.edits += _changed_inputs(stored, folder)
    try:
        _check_page(stored, folder / REPORT, found)
        if "display" in stored.options:
            _compare(stored, content, Replay(stored, folder, standards), found)
        elif stored.results or stored.exit_code in (Exit.MET, Exit.MISSED):
            found.edits.append("the record names no display file")
    except Exception as error:
        # An edited record can hold anything.
        if not (found.edits or (isinstance(error, InputError) and stored.version != __version__)):
            raise
        found.unchecked.append(f"the run cannot be judged again: {error}")
    return stored, found


def _checked_content(stored: RunRecord, folder: Path, found: Verification) -> dict[str, Any]:
    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(keys := dict(pairs)) < len(pairs):
            doubled, _ = Counter(key for key, _ in pairs).most_common(1)[0]
            found.edits.append(f"{RESULTS} has the key {doubled} twice")
        return keys

    content = json.loads(InputFile.open(folder / RESULTS).text, object_pairs_hook=once_each)
    if CHECKSUM not in content and is_without_checksum(stored):
        found.edits += _contradictions(stored, folder / REPORT)
    elif content.get(CHECKSUM) != checksum_of(content):
        found.edits.append(f"{RESULTS} has changed since the run: its checksum does not fit")
    return content


def _contradictions(stored: RunRecord, page: Path) -> Iterator[str]:
    """Within a folder of 0.1, which has no checksum."""
    missed = FAIL in stored.verdicts.values() or any(
        r.binding and r.status is Status.FAIL for r in stored.results
    )
    if missed and stored.exit_code in (Exit.MET, Exit.INCOMPLETE):
        yield f"exit_code: stored {stored.exit_code}, but its own results hold a miss"
    if page.is_file():
        text = InputFile.open(page).text
        shown = _TALLY_OF_0_1.search(text)
        tally = (standing.tally(stored.results), str(stored.exit_code))
        if f"pytest-display {stored.version}" not in text or (shown and shown.groups() != tally):
            yield f"{REPORT} and {RESULTS} tell of different runs"


def _changed_inputs(stored: RunRecord, folder: Path) -> Iterator[str]:
    """The run's own copies, and the originals of its readings where they are still there."""
    readings, places = {source.sha256 for source in stored.sources}, places_of(stored, folder)
    for each in stored.inputs:
        original = Path(each.path)
        also = each.sha256 in readings and each.copy != JOURNAL and original.is_file()
        for path in dict.fromkeys([places[each.path], *([original] if also else [])]):
            if path.is_file() and InputFile.open(path).sha256 != each.sha256:
                yield f"{path} has changed since the run"
            elif each.copy and not path.is_file():
                yield f"{path} is gone"


def _check_page(stored: RunRecord, path: Path, found: Verification) -> None:
    """It must be the run's own, or one that this version built again."""
    if not path.is_file():
        found.edits += [f"{REPORT} is gone"] if stored.report_sha256 else []
        return
    page = InputFile.open(path)
    as_written, ours = page.sha256 == stored.report_sha256, stored.version == __version__
    if as_written and not ours:
        return
    if page.content == render_report(stored).encode(errors="replace"):
        found.page_fits = True
        return
    if is_without_checksum(stored) and not stored.report_sha256:
        found.unchecked.append(f"{REPORT} is not checked: this version draws it otherwise")
    else:
        found.edits.append(f"{REPORT} is not the page of these results")


def _compare(stored: RunRecord, content: dict[str, Any], replay: Replay, found: Verification) -> None:
    if replay.without_tests:
        found.unchecked.append(f"not recomputed, as their tests are not loaded: {some(replay.without_tests)}")
    listed = {each.sha256 for each in stored.inputs}
    unlisted = [
        f"{each.path} was read, and is not among the inputs"
        for each in replay.record.inputs
        if each.sha256 not in listed
    ]
    again = replace(replay.record, **{key: getattr(stored, key) for key in NOT_RECOMPUTED})
    recomputed = json.loads(results_text(again).encode(errors="replace"))
    records = ({key: part for key, part in each.items() if key != CHECKSUM} for each in (content, recomputed))
    differences = list(Comparison(replay.opened).of_records(*records))
    if stored.version == __version__:
        found.edits += [] if found.edits else unlisted
        found.edits += map(str, differences)
        return
    if CHECKSUM not in content:
        found.edits += [str(each) for each in differences if _is_misquoted(each)]
    judged = [each for each in differences if not each.keys or each.keys[0] in _CONCLUSIONS]
    found.unchecked += map(str, judged)
    # A key that is new in this version would show on the page, had it been deleted.
    others = [each for each in differences if each.stored != ABSENT or not found.page_fits]
    if CHECKSUM not in content and (others := [each for each in others if each not in judged]):
        found.unchecked.append(f"{count(len(others), 'other key')} would now be written otherwise")


def _is_misquoted(difference: Difference) -> bool:
    """A later version may quote more of the inputs, but nothing else."""
    in_section = not difference.result and difference.keys[0] in _COPIED_FROM_INPUTS
    return in_section and difference.stored != ABSENT


def verify_fleet(folder: Path, units: Mapping[str, RunRecord]) -> Verification:
    """The summary and the page, against the units' results."""
    found, units = Verification(), dict(sorted(units.items()))
    ours = all(record.version == __version__ for record in units.values())
    if not (folder / SUMMARY).is_file():
        found.edits.append(f"{SUMMARY} is gone, or the run did not end")
    elif (table := InputFile.open(folder / SUMMARY).text) != (rows := summary_table(units)):
        laid_out_alike = ours or table.partition("\n")[0] == rows.partition("\n")[0]
        kind = found.edits if laid_out_alike else found.unchecked
        kind.append(f"{SUMMARY} is not the summary that these {count(len(units), 'unit')} give")
    if (folder / REPORT).is_file():
        page = InputFile.open(folder / REPORT).text
        due = render_fleet_report(units, links='/report.html">' in page)
        if page != due and not ours:
            found.unchecked.append(f"{REPORT} is not checked: this version draws it otherwise")
        elif page != due:
            found.edits.append(f"{REPORT} is not the page of these results")
    elif any(record.options.get("fleet") in ("html", "fleet") for record in units.values()):
        found.edits.append(f"{REPORT} is gone")
    return found
