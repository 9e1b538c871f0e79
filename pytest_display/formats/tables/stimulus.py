"""What each row of a table shows, and in which signal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pytest_display.formats import codes
from pytest_display.formats.codes import Codes
from pytest_display.formats.findings import Findings
from pytest_display.formats.tables.layout import Column, Unclear
from pytest_display.formats.tables.names import Shown, patches_named, shown_by
from pytest_display.formats.tables.table_cells import Cells, factorised
from pytest_display.model.signal import Array, Rgb, Signal

_PERCENT = ("%", "percent", "0-100")
_RANGES = {"full": "full", "narrow": "narrow", "limited": "narrow", "legal": "narrow", "video": "narrow"}
_PATCH = "Write a name such as red or grey 50 %, or codes; or leave the row out with where or block."
# Levels above 1 are whiter than white.
_HIGHEST_LEVEL = 1.1
_FEWEST_IN_A_RAMP = 5
CODE, SHARE, STATED = range(3)
"""A level is a number in the file, a share of white, or a code that the data entry states."""


@dataclass(frozen=True)
class Stimuli:
    levels: Array
    """(n, 3); NaN where only the colour is known."""
    kind: Array
    lit: Array
    """(n, 3): the channels that have this level. The others are black."""

    def rows(self, which: Array) -> Stimuli:
        return Stimuli(self.levels[which], self.kind[which], self.lit[which])

    def filled_from(self, other: Stimuli) -> Stimuli:
        own = ~np.isnan(self.levels[:, 0])
        levels = np.where(own[:, None], self.levels, other.levels)
        return Stimuli(levels, np.where(own, self.kind, other.kind), self.lit & other.lit)


def _of(patches: Sequence[Shown], kind: int = CODE) -> Stimuli:
    return Stimuli(
        np.array([patch.level or (np.nan,) * 3 for patch in patches], dtype=float),
        np.array([SHARE if patch.is_share else kind for patch in patches], dtype=np.int8),
        np.array([patch.lit for patch in patches], dtype=bool),
    )


def of_levels(levels: Array, in_percent: bool) -> Stimuli:
    kind = np.full(len(levels), SHARE if in_percent else CODE, dtype=np.int8)
    return Stimuli(levels / 100 if in_percent else levels, kind, np.broadcast_to(True, levels.shape))


def stated(patches: Sequence[str | Rgb]) -> Stimuli:
    """As a data entry lists them."""
    named = [
        (shown_by(patch) or Shown()) if isinstance(patch, str) else Shown("", patch) for patch in patches
    ]
    return _at_full_drive(_of(named, STATED))


def _at_full_drive(stimuli: Stimuli) -> Stimuli:
    return stimuli.filled_from(_of([Shown("", (1, 1, 1), True)]))


def read_stimuli(cells: Cells) -> Stimuli:
    layout, first = cells.layout, np.zeros(cells.count, int)
    if "rgb" in layout.constants:
        return stated([layout.constants["rgb"]]).rows(first)
    if not (layout.shown or layout.named("rgb")):
        return _from_channels(cells)
    found = [_from_column(cells, column) for column in layout.named("rgb")]
    patch = layout.shown or Shown()
    stimuli, lacks_level = _of([patch]).rows(first), np.full(cells.count, patch.lacks_level)
    for each, lacks in found:
        stimuli, lacks_level = stimuli.filled_from(each), lacks_level | lacks
    if (lacks_level := lacks_level & np.isnan(stimuli.levels[:, 0])).any():
        raise cells.table.error("a grey needs its level", _PATCH, int(np.argmax(lacks_level)))
    return _at_full_drive(stimuli)


def _from_channels(cells: Cells) -> Stimuli:
    channels, in_percent = [], False
    for name in "RGB":
        if name not in cells.layout.constants and (column := cells.one(name)):
            channels.append(cells.numbers.filled(column.index, cells.values(column)))
            in_percent |= column.heading.unit in _PERCENT or "%" in cells.table.columns[column.index]
        else:
            channels.append(np.full(cells.count, cells.layout.constants[name]))
    stimuli = of_levels(np.column_stack(channels), in_percent)
    if not in_percent and not any(map(cells.layout.named, "RGB")):
        stimuli.kind[:] = STATED
    return stimuli


def _from_column(cells: Cells, column: Column) -> tuple[Stimuli, Array]:
    """And marks for the rows that name a grey without its level."""
    table, in_percent = cells.table, column.heading.unit in _PERCENT
    if cells.is_numeric(column):
        levels = cells.numbers.filled(column.index, cells.numbers.column(column.index, 1, {"%": 1.0}))
        in_percent |= "%" in table.columns[column.index]
        return of_levels(np.column_stack([levels] * 3), in_percent), np.zeros(cells.count, bool)
    texts, which = factorised(table.cells(column.index))
    named = patches_named(texts)
    for number, text in enumerate(texts):
        if text not in named:
            remedy = _PATCH if text.strip() else "Fill it in, or give merged: true in a data entry."
            error = table.cell_error(column.index, int(np.argmax(which == number)), "is not a patch", remedy)
            raise error if text.strip() else Unclear(error, merged=True)
    patches = [named[text] for text in texts]
    stimuli = _of(patches)
    if in_percent:
        stimuli.levels[stimuli.kind == CODE] /= 100
        stimuli.kind[:] = SHARE
    return stimuli.rows(which), np.array([patch.lacks_level for patch in patches])[which]


def stated_signal(cells: Cells, rgb: Array) -> Signal | None:
    """The depth and range of the table's own codes, if it or its data entry says."""
    depths = cells.number("bit_depth")
    given = set() if depths is None else set(np.unique(depths[~np.isnan(depths)]).tolist())
    # Meters head their measuring range "Range" too.
    if not (given or "range" in cells.layout.constants):
        return None
    ranges = cells.choice("range", _RANGES)
    if len(given) > 1 or len(ranges) > 1 or not given <= set(range(4, 17)):
        cause = "bit_depth and range must be the same in all rows, and bit_depth 4 to 16"
        raise cells.table.error(cause, "Correct them, or split the file.")
    other = cells.findings.hints.signal or codes.likely_signal(rgb)
    depth, extent = int(given.pop()) if given else other.bit_depth, ranges.pop() if ranges else other.range
    return replace(other, bit_depth=depth, range=extent)


def coded(parts: list[Stimuli], own: Signal | None, findings: Findings) -> Codes:
    """All parts of a file share one signal. ``own`` is the one that the file states."""
    wanted = findings.hints.signal
    rgb, kind = np.concatenate([p.levels for p in parts]), np.concatenate([p.kind for p in parts])
    shares = kind == SHARE
    given = rgb[~shares] if shares.any() else rgb
    if own:
        found = codes.from_codes(given, own, wanted)
    elif not len(given):
        found = Codes(given, wanted or Signal())
    elif given.min() == -1 and given.max() == 1:
        findings.assume(
            "R, G and B run from -1 to 1, and are taken as PsychoPy's: -1 is black, and 0 is 50 %."
        )
        found = replace(codes.from_levels((given + 1) / 2, 1, wanted), assumption="")
    elif (not wanted or not (kind == STATED).any()) and (white := _white(given, shares.any(), findings)):
        found = codes.from_levels(given, white, wanted)
    elif wanted:
        found = Codes(given, wanted)
        _doubt_signal(given, wanted, findings)
    else:
        found = codes.from_any_scale(given, None) if given.max() != 100 else Codes(given, Signal())
        if len(given) >= _FEWEST_IN_A_RAMP and given.min() < found.rgb.max() < found.signal.white / 2:
            findings.warn(
                f"its levels end at {given.max():g}, far below white in {found.signal}. If they count steps, "
                "start at 1 or are in percent, list their codes under patches in a data entry."
            )
    if shares.any():
        findings.assume(f"Colours given by name or as shares of white are taken as codes in {found.signal}.")
        rgb[shares] = codes.from_levels(rgb[shares], 1, found.signal).rgb
    rgb[~shares] = found.rgb
    rgb[~np.concatenate([part.lit for part in parts])] = found.signal.black
    return Codes(rgb, found.signal, found.assumption, found.sent)


def _white(given: Array, beside_shares: bool, findings: Findings) -> float | None:
    """1 or 100, if the numbers are shares of white. They mean the same with and without a display file."""
    top, are_whole = given.max(), not (given % 1).any()
    is_one_grey = findings.hints.signal and given.min() == top
    if top == 1 or (top < _HIGHEST_LEVEL and not are_whole):
        white = 1
    elif top == 100 and not (beside_shares or is_one_grey):
        white = 100
    else:
        return None
    if are_whole and findings.hints.signal:
        findings.warn(
            f"its R, G and B end at {white}, and are taken as shares of white. "
            "If they are codes, give their bit_depth under constants."
        )
    return white


def _doubt_signal(rgb: Array, signal: Signal, findings: Findings) -> None:
    if rgb.max() >= signal.white:
        return
    likely = codes.likely_signal(rgb)
    if rgb.max() in (1, 100) and codes.is_grey(rgb, rgb.max()).any():
        findings.warn(
            f"its R, G and B end at {rgb.max():g}, and are taken as codes in {signal}. "
            "If they are shares of white, give percent under the headings R [%], G [%] and B [%]."
        )
    elif likely != replace(signal, transfer="sdr") and codes.is_grey(rgb, likely.white).any():
        findings.warn(
            f"its codes end at {rgb.max():g}, as in {likely}, but the display is {signal}. If the file's "
            "codes differ from the display's, give its bit_depth and range under constants."
        )
