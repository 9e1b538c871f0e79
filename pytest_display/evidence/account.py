"""Every reading is accounted for: it served a result, or there is a reason why not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.layout import OWN_PHASES, Layout
from pytest_display.model.needs import ENDS, PLAIN_PATCH
from pytest_display.model.record import Account, Result
from pytest_display.model.signal import Array

SERVED, UNTRUSTED, DRAWN, WANTING = USES = ("served", "untrusted", "drawn", "wanting")
_MOST_LABELS = 20
_UNASKED = "that no selected test asks for"
_REASONS = (
    "",
    "cannot be trusted",
    "are drawn, but lie outside what is judged",
    "lack the other readings that their test needs in the same file",
    "are the bench's own checks",
    f"are of a log {_UNASKED}",
    f"are of a setting, light or phase {_UNASKED}",
    f"are of a pattern {_UNASKED}",
    f"are at a place or angle {_UNASKED}",
    f"are of a colour or patch size {_UNASKED}",
)


def ranges_of(rows: Iterable[Array], size: int) -> str:
    """``1-25 28``: readings by their number in the sweep."""
    used = np.zeros(size + 2, bool)
    for each in rows:
        used[each + 1] = True
    ends = np.flatnonzero(used[1:] != used[:-1]).tolist()
    pairs = zip(ends[::2], ends[1::2], strict=True)
    return " ".join(f"{before + 1}-{last}" if last > before + 1 else str(last) for before, last in pairs)


def _unused(layout: Layout) -> Array:
    """For each row, its place in ``_REASONS`` if no test takes it."""
    usual = [layout.says(name, "") for name in ("setting", "light", "target", "phase")]
    own = layout.says("phase", *OWN_PHASES, *ENDS)
    kinds = [
        own,
        layout.of["is_log"],
        ~np.all(usual, axis=0),
        ~layout.plain,
        layout.moved,
        np.ones(len(own), bool),
    ]
    return (len(USES) + np.argmax(kinds, axis=0)).astype(np.int8)[layout.context]


def account_for(sweeps: Sequence[CheckedSweep], results: Iterable[Result]) -> Account:
    taken: dict[str, set[tuple[int, str]]] = {checked.name: set() for checked in sweeps}
    for result in results:
        for use, by_sweep in result.readings.items():
            for name, ranges in by_sweep.items():
                taken.get(name, set()).add((USES.index(use), ranges))
    counts: Counter[int] = Counter()
    labels: dict[str, None] = {}
    for checked in sweeps:
        found, unused = _counts(checked.layout, frozenset(taken[checked.name]))
        counts.update(found)
        labels |= dict.fromkeys(unused)
    reasons = {_REASONS[at]: counts[at] for at in sorted(counts) if at}
    return Account(counts.total(), counts[0], reasons, list(labels)[:_MOST_LABELS])


def _counts(layout: Layout, taken: frozenset[tuple[int, str]]) -> tuple[Mapping[int, int], list[str]]:
    def count() -> tuple[Mapping[int, int], list[str]]:
        reasons = _unused(layout)
        for use, ranges in sorted(taken, reverse=True):
            for first, _, last in (each.partition("-") for each in ranges.split()):
                reasons[int(first) - 1 : int(last or first)] = use
        found = {at: found for at, found in enumerate(np.bincount(reasons).tolist()) if found}
        return found, list(_labels(layout, reasons > len(USES)))

    return layout.remember(("account", taken), count)


def _labels(layout: Layout, unasked: Array) -> Iterator[str]:
    for name in ("pattern", "setting", "phase") if unasked.any() else ():
        words, of_rows = layout.words(name), layout.of[name][layout.context]
        for at in np.setdiff1d(of_rows[unasked], of_rows[~unasked])[:_MOST_LABELS]:
            if words[at] not in ("", PLAIN_PATCH):
                yield f"“{words[at]}”"
