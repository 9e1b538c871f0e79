"""The readings that one layout finds in its table."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from pytest_display.formats.findings import Findings
from pytest_display.formats.tables.context import mind_angle
from pytest_display.formats.tables.layout import Layout, Unclear
from pytest_display.formats.tables.names import place_named
from pytest_display.formats.tables.runs import heads_its_rows, numbered, refuse_merged_gaps
from pytest_display.formats.tables.stimulus import Stimuli, read_stimuli
from pytest_display.formats.tables.table_cells import Cells, distinct, factorised
from pytest_display.formats.tables.table_light import read_light
from pytest_display.formats.tables.table_time import taken_at, time_s
from pytest_display.model.dataset import COLOUR_ONLY, NUMBER_COLUMNS, TEXT_COLUMNS
from pytest_display.model.signal import Array
from pytest_display.model.spectrum import Spectrum

_YES_NO = {
    "true": True,
    "false": False,
    "yes": True,
    "no": False,
    "1": True,
    "0": False,
    "y": True,
    "n": False,
}
_YES_NO |= {"1.0": True, "0.0": False, "wahr": True, "falsch": False, "vrai": True, "faux": False}
_DEFAULTS = {"pos_x": "the centre", "pos_y": "the centre", "theta": "on axis"}
_OFTEN_EMPTY = ("area", "time_s", "pattern", "setting", "light")


@dataclass(frozen=True)
class Part:
    cells: Cells
    stimuli: Stimuli
    xyz: Array
    spectra: Spectrum | None
    columns: dict[str, Array]


def read_part(layout: Layout, listed: Stimuli | None, findings: Findings) -> Part:
    """``listed`` are the data entry's patches, which ``layout.listed["patch"]`` picks from."""
    cells, table = Cells(layout, findings), layout.table
    xyz, spectra = read_light(cells)
    if not (listed or layout.has_stimulus):
        raise _no_stimulus(layout, xyz)
    stimuli = listed.rows(layout.listed["patch"]) if listed else read_stimuli(cells)
    numbers = {
        name: cells.number(name) for name in NUMBER_COLUMNS if name not in ("time_s", "taken_at", "cct")
    }
    numbers |= _places(cells)
    labels = {name: text for name in (*TEXT_COLUMNS, "sweep") if (text := cells.label(name)) is not None}

    @cache
    def patches() -> Array:
        place = {
            name: values
            for name in ("pos_x", "pos_y", "theta", "phi")
            if (values := numbers[name]) is not None
        }
        return numbered([*stimuli.levels.T, *stimuli.lit.T, *place.values(), *labels.values()])

    is_steady = cache(lambda: 2 * (patches().max() + 1) <= cells.count)
    numbers |= {"time_s": (seconds := time_s(cells, is_steady)), "cct": cells.cct()}
    numbers["taken_at"] = taken_at(cells, seconds is not None, is_steady)
    if findings.hints.entry.merged is None:
        in_log = np.zeros(cells.count, bool) if seconds is None else ~np.isnan(seconds)
        for name, default in _DEFAULTS.items():
            if (values := numbers[name]) is not None and (column := cells.one(name)):
                # A log at the centre may run between readings at other places.
                empty = np.isnan(values) & ~(in_log & ~in_log[~np.isnan(values)].any())
                refuse_merged_gaps(table, column.index, empty, patches, default)
        if "sweep" in labels and (column := cells.one("sweep")):
            refuse_merged_gaps(table, column.index, labels["sweep"] == "", patches, "no label")
        for name in _OFTEN_EMPTY:
            if (values := labels.get(name, numbers.get(name))) is not None and (column := cells.one(name)):
                empty = values == "" if name in labels else np.isnan(values)
                if heads_its_rows(values, empty):
                    refuse_merged_gaps(table, column.index, empty, patches, "none")
    _refuse_halves(cells, numbers)
    columns = {
        name: np.where(np.isnan(values), NUMBER_COLUMNS[name], values)
        for name, values in numbers.items()
        if values is not None
    }
    if layout.is_colour_only and not spectra:
        labels["target"] = np.broadcast_to(COLOUR_ONLY, cells.count)
    mind_angle(cells)
    _read_marks(cells)
    _read_room(cells)
    lines = np.full(cells.count, table.header_line) if table.turned else table.lines
    return Part(cells, stimuli, xyz, spectra, columns | labels | {"line": lines})


def _no_stimulus(layout: Layout, xyz: Array) -> Exception:
    missing = ",".join(name for name in "RGB" if not layout.named(name) and name not in layout.constants)
    cause = (
        f"the file holds no readings of known patches: it has no column {missing} to say what was shown "
        f"for its {len(xyz)} rows, with Y from {xyz[:, 1].min():g} to {xyz[:, 1].max():g}"
    )
    remedy = (
        "Add that, or say it in a display file's data entry: patches lists them row by row, and constants:"
        " {rgb: white} holds for all rows. pytest-display inspect prints an entry to start from."
    )
    return layout.table.error(cause, remedy)


def _places(cells: Cells) -> dict[str, Array]:
    counters = {"pos_x": cells.one("col"), "pos_y": cells.one("row")}
    if "pos_x" not in cells.layout.listed and all(counters.values()):
        counts = {name: cells.numbers.filled(column.index) for name, column in counters.items() if column}
        return {name: (count - count.min() + 0.5) / (np.ptp(count) + 1) for name, count in counts.items()}
    if "pos_x" in cells.layout.listed or not (column := cells.one("place")):
        return {name: values for name, values in cells.layout.listed.items() if name.startswith("pos_")}
    texts, which = factorised(cells.table.cells(column.index))
    places = [place_named(text) for text in texts]
    if None in places:
        remedy = "Name a place such as top left, or give merged: true in a data entry for empty cells."
        first = places.index(None)
        error = cells.table.cell_error(column.index, int(np.argmax(which == first)), "is not a place", remedy)
        raise error if texts[first].strip() else Unclear(error, merged=True)
    return dict(zip(("pos_x", "pos_y"), np.array(places)[which].T, strict=True))


def _refuse_halves(cells: Cells, numbers: dict[str, Array | None]) -> None:
    x, y = numbers["pos_x"], numbers["pos_y"]
    if x is not None and y is not None:
        for name, values, fellow in (("pos_x", x, y), ("pos_y", y, x)):
            if column := cells.one(name):
                cells.numbers.filled(column.index, np.where(np.isnan(fellow), 0, values))
    if numbers["theta"] is not None and numbers["phi"] is not None and (column := cells.one("phi")):
        cells.numbers.filled(column.index, np.where(np.abs(numbers["theta"]) > 0, numbers["phi"], 0))


def _read_marks(cells: Cells) -> None:
    findings, layout = cells.findings, cells.layout
    # A constant may add a mark, but never take the file's own away.
    own = Cells(replace(layout, constants={}), findings) if layout.constants else cells
    if layout.constants.get("simulated") or True in own.choice("simulated", _YES_NO):
        findings.simulated = True
    if layout.constants.get("relative") or True in own.choice("relative", _YES_NO):
        findings.mark_relative("The table is marked as having no absolute scale")
    if (meters := cells.label("meter")) is not None:
        findings.meter = ", ".join(distinct(meters)[:5])
    if (applied := cells.label("applied_correction")) is not None:
        findings.corrections += distinct(applied)[:5]


def _read_room(cells: Cells) -> None:
    ambient = cells.number("ambient_cd_m2")
    given = set() if ambient is None else set(np.unique(ambient[~np.isnan(ambient)]).tolist())
    for key, values in (
        ("ambient_cd_m2", given),
        ("ambient_included", cells.choice("ambient_included", _YES_NO)),
    ):
        if len(values) == 1 and min(values) >= 0:
            cells.findings.room[key] = values.pop()
        elif values:
            cells.findings.warn(f"{key} is ignored, as it is not one value of 0 or more in all rows.")
