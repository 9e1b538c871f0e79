"""Rows that must not be taken for repeats: other runs, other units, and the gaps that merged cells leave."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache

import numpy as np

from pytest_display.formats.findings import Findings
from pytest_display.formats.syntax.sheet import Table
from pytest_display.formats.syntax.text import shown
from pytest_display.formats.tables.headings import NO_READING, light_unit_in
from pytest_display.formats.tables.layout import Layout, Unclear
from pytest_display.formats.tables.names import is_count
from pytest_display.formats.tables.numbers import is_number, rough_number
from pytest_display.formats.tables.rows import filled_down
from pytest_display.formats.tables.table_cells import factorised, tidy_label
from pytest_display.model.signal import Array

GEOMETRY = re.compile(
    r"\b(angle|deg|pos|position|point|location|place|spot|zone|row|col|column|cell|mm|px|horizontal|vertical|"
    r"\w*winkel|messpunkt)\b"
)
_RUN = re.compile(
    r"\b(run|profile|preset|mode|session|state|stage|condition|brightness|backlight|meter|probe)\b"
)
_AIM = re.compile(r"target|aim|spec|specification|expected|ideal|desired|soll", re.IGNORECASE)
_OF = r"(?:unit|dut|panel|display|monitor|device|screen|specimen)"
_SERIAL = re.compile(rf"(?:{_OF} ?)?(?:serial|s ?n|seriennummer)(?: ?(?:number|num|no|nr|id))?")
_UNIT = re.compile(rf"(?:{_OF}|model)(?: ?(?:number|no|nr|id|name|model))?")
_MOST_SEARCHED = _MOST_STACKED = 100
_MOST_SINGLE_READINGS = 100
_UNLIKE, _NOISE = 0.05, 0.02


def words_of(heading: str) -> str:
    return " ".join(re.sub(r"[\W_]", " ", heading.lower()).split())


def numbered(columns: Iterable[Array]) -> Array:
    """One number from 0 for each distinct row of these columns."""
    key = np.zeros(1, int)
    for column in columns:
        if column.dtype.kind in "OU":
            column = factorised(column.tolist())[1]
        which = np.unique(column, return_inverse=True)[1]
        key = np.unique(key * (which.max() + 1) + which, return_inverse=True)[1]
    return key


def _labels(layouts: list[Layout], index: int) -> tuple[list[str], Array]:
    cells: list[str] = []
    for layout in layouts:
        own = layout.table.cells(index)
        written = [cell for cell in own if cell] if own[0] and "" in own else []
        # A label that stands once, at the top of its rows, holds for all of them.
        cells += filled_down(own) if written and len(set(written)) == len(written) else own
    texts, which = factorised(cells)
    labels, same = factorised([tidy_label("sweep", text[:100]) for text in texts])
    return labels, same[which]


def settle_unit(layouts: list[Layout], patches: Callable[[], Array], findings: Findings) -> None:
    """One verdict is of one display. Its serial is kept, so that other files are held to it."""
    table = layouts[0].table
    if "serial" in layouts[0].denied:
        return
    mapped = {column.index for column in layouts[0].named("serial")}
    for index, heading in enumerate(table.headings):
        is_serial = index in mapped or _SERIAL.fullmatch(words_of(heading))
        if not (is_serial or _UNIT.fullmatch(words_of(heading))):
            continue
        labels = [label for label in _labels(layouts, index)[0] if label and not light_unit_in(label)]
        counts_rows = 1 < len(labels) == len(table.lines) and is_count(list(map(rough_number, labels)))
        if not labels or (counts_rows and 2 * (patches().max() + 1) > len(labels)):
            continue
        if is_serial and (earlier := findings.display.setdefault("serial", labels[0])) != labels[0]:
            cause = f"this sheet is of serial {shown(labels[0])}, and another of {shown(earlier)}"
            raise table.error(cause, "One verdict is of one display: give its sheet in a data entry.")
        if len(labels) > 1:
            listed = ", ".join(map(shown, labels[:6])) + " ..." * (len(labels) > 6)
            cause = f"{table.title(index)} tells {len(labels)} displays apart: {listed}"
            remedy = (
                "One verdict is of one display, so choose it with where in a data entry. "
                "If these are no displays, give columns: {serial: null}."
            )
            raise Unclear(table.error(cause, remedy), where={heading or str(index + 1): labels[0]})


def refuse_aims(table: Table, unused: list[int]) -> None:
    """Rows of what was aimed at would pass for a perfect display's readings."""
    for index in unused[:_MOST_SEARCHED]:
        labels = dict.fromkeys(table.sample(index))
        aims = [label for label in labels if _AIM.fullmatch(label)]
        if aims and (others := [label for label in labels if label not in aims]):
            cause = f"the rows with {shown(aims[0])} under {table.title(index)} may be aims, and no readings"
            remedy = (
                "Choose the rows that were read with where, or map that column to sweep, in a data entry."
            )
            raise Unclear(
                table.error(cause, remedy), where={table.headings[index] or str(index + 1): others[0]}
            )


def run_columns(
    layouts: list[Layout], unused: list[int], patches: Callable[[], Array]
) -> Iterator[tuple[int | None, list[str], Array]]:
    """The columns under whose labels the same patches recur: index, labels, and each row's label.

    With no index, the runs stand one under another, each under its own copy of the header.
    """
    table = layouts[0].table
    if "sweep" in layouts[0].denied:
        return
    # Readings at places that an unused column tells apart do not recur.
    places = [index for index in unused[:_MOST_SEARCHED] if GEOMETRY.search(words_of(table.headings[index]))]
    placed = cache(lambda: numbered([patches(), *(_labels(layouts, index)[1] for index in places)]))
    for index in [column.index for column in layouts[0].named("meter")] + unused[:_MOST_SEARCHED]:
        words, sample = words_of(table.headings[index]), table.sample(index)
        is_named = bool(_RUN.search(words))
        if index in places or not (is_named or not all(map(is_number, sample))):
            continue
        labels, which = _labels(layouts, index)
        if len(labels) > 1 and _recur(which, placed(), is_named):
            yield index, labels, which
    if 0 < len(again := table.headers_again) < _MOST_STACKED and not table.turned:
        which = np.searchsorted(again, np.concatenate([layout.table.lines for layout in layouts]))
        if _recur(which, placed(), is_named=False):
            yield None, [f"from line {line}" for line in (table.header_line, *again)], which


def _recur(label: Array, patch: Array, is_named: bool) -> bool:
    """A name has one patch, and categories share a few. Runs share most, or any if the heading says "run"."""
    count = patch.max() + 1
    labels, patches = np.divmod(np.unique(label * count + patch), count)
    own = np.bincount(labels)
    shared = np.bincount(labels, np.bincount(patches)[patches] > 1)
    if count == 1:
        return is_named and len(own) <= _MOST_SINGLE_READINGS
    recurring = (own > 1) & (shared > (0 if is_named else own / 2))
    return bool(2 * recurring[label].sum() > len(label) and (is_named or recurring.sum() > 1))


def unlike_repeats(layouts: list[Layout], unused: list[int], patch: Array, xyz: Array) -> list[int]:
    """The unused columns that tell apart rows of one patch whose light differs."""
    first = np.unique(patch, return_index=True)[1][patch]
    top = np.fmax(xyz, xyz[first]).clip(0)
    unlike = (np.abs(xyz - xyz[first]) > _UNLIKE * np.fmax(top, top[:, 1:2]) + _NOISE).any(axis=1)
    if not unlike.any():
        return []
    found = []
    for index in unused[:_MOST_SEARCHED]:
        labels, which = _labels(layouts, index)
        is_counter = len(labels) == len(which) and is_count(list(map(rough_number, labels)))
        if (
            (which != which[first])[unlike].any()
            and not is_counter
            and not NO_READING.search(layouts[0].table.headings[index].lower())
        ):
            found.append(index)
    return found


def heads_its_rows(values: Array, empty: Array) -> bool:
    """Each value stands once and alone, from the first row on."""
    if empty[0] or (~empty[1:] & ~empty[:-1]).any():
        return False
    return len(set(values[~empty].tolist())) == (~empty).sum()


def refuse_merged_gaps(
    table: Table, index: int, empty: Array, patches: Callable[[], Array], default: str
) -> None:
    """Gaps under most filled rows, which would pile up as repeats, are what merged cells leave in a CSV."""
    starts = empty & ~np.r_[True, empty[:-1]]
    if starts.sum() < 2 or 2 * starts.sum() < (~empty).sum():
        return
    gaps = empty & (np.cumsum(starts) > 0)
    pairs = np.unique(np.column_stack([patches()[gaps], np.cumsum(starts)[gaps]]), axis=0)
    if np.bincount(pairs[:, 0]).max() > 1:
        cause = f"is ambiguous: it may mean {default}, or be merged with the cell above, as such gaps recur"
        remedy = (
            f"Fill in every row, or give merged: true (the cell above) or false ({default}) in a data entry."
        )
        raise Unclear(table.cell_error(index, int(np.argmax(starts)), cause, remedy), merged=True)
