"""HCFR's exports: five sheets, as sibling CSV files or in one workbook."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from pytest_display.formats import codes
from pytest_display.formats.findings import Findings
from pytest_display.formats.reader import ReadHints
from pytest_display.formats.spectra import checked_spectra
from pytest_display.formats.syntax.sheet import Row, Sheet, Table, collect, text_sheet
from pytest_display.formats.syntax.text import InputFile, shown
from pytest_display.formats.tables.numbers import Numbers
from pytest_display.model.dataset import Dataset
from pytest_display.model.errors import InputError
from pytest_display.model.signal import COLOURS, Array, Signal
from pytest_display.model.spectrum import Spectrum

GREYS, PRIMARIES, SPECTRA, GENERAL, CHECKER = (
    f"{name}Sheet" for name in ("GrayScale", "Primaries", "Spectral", "General", "ColorChecker")
)
_STARTS = {
    GREYS: r"measure;0(?:[.;]0+)?(?:e[-+]?0+)?;1(?:[.;]0+)?(?:e[-+]?0+)?(?:;|$)",
    PRIMARIES: r"measure;red;green;blue",
    SPECTRA: r"wavelength \{?nm\};red;green;blue",
    GENERAL: r"num;name;export date",
    CHECKER: r"color;x;y;z;r;g;b;deltae",
}
_SHEET_FILE = re.compile(rf"(.*\.)(?:{'|'.join(_STARTS)})(\.csv)", re.IGNORECASE)
_DEEPEST_HEADER = 10
_LARGEST_SHEET = 16 << 20
_SIGNALS = (Signal(8, "narrow"), Signal(8), Signal(10, "narrow"), Signal(10))
_NO_READINGS = "the file holds no readings"


def _kind(row: str) -> str:
    plain = re.sub(r"\s*[;,|\t]\s*", ";", row[:200].replace('"', "").strip().lower()).lstrip(";")
    return next((kind for kind, start in _STARTS.items() if re.match(start, plain)), "")


def recognised(sheets: Iterable[Sheet]) -> dict[str, Sheet]:
    """HCFR's sheets by kind, each without what a spreadsheet or its user put above or before the header."""
    found = {}
    for sheet in sheets:
        for separator in sheet.separators:
            for line, cells in islice(sheet.top(separator), _DEEPEST_HEADER):
                if sum(map(bool, cells)) > 2 and (kind := _kind(";".join(cells[:50]))):
                    margin = next(index for index, cell in enumerate(cells) if cell)
                    found[kind] = _from(sheet, separator, line, margin)
                    break
            else:
                continue
            break
    return found


def _from(sheet: Sheet, separator: str, first: int, margin: int) -> Sheet:
    def rows(_: str) -> Iterator[Row]:
        return (
            (line, cells[margin:])
            for line, cells in sheet.rows(separator)
            if line >= first and any(cells[margin:])
        )

    return replace(sheet, rows=rows, separators=separator, text="")


class HcfrReader:
    def recognises(self, file: InputFile) -> bool:
        top = islice(filter(str.strip, file.head.split("\n", 100)), _DEEPEST_HEADER)
        return file.content.startswith(b"COLORHCF") or any(map(_kind, top))

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        findings = Findings(file, hints, "HCFR sheets")
        if file.content.startswith(b"COLORHCF"):
            raise findings.error("HCFR's own .chc is not read", "In HCFR, export it as CSV or XLS.")
        sheets = _csv_sheet(InputFile.open(file.path, _LARGEST_SHEET))
        _require_readings(*next(iter(sheets.items())), findings)
        if named := _SHEET_FILE.fullmatch(file.path.name):
            beside = {path.name.lower(): path for path in file.path.parent.iterdir()}
            for kind in (GREYS, PRIMARIES, SPECTRA, GENERAL):
                own = file.path.with_name(f"{named[1]}{kind}{named[2]}")
                path = own if own.is_file() else beside.get(own.name.lower())
                if kind not in sheets and path:
                    sibling = InputFile.open(path, _LARGEST_SHEET)
                    if kind in (SPECTRA, GENERAL) and kind not in recognised([text_sheet(sibling)]):
                        findings.warn(f"{path.name} lacks the header of HCFR's {kind}, and is left out.")
                        continue
                    sheets |= _csv_sheet(sibling, kind)
                    findings.assume(f"{path.name} (SHA-256 {sibling.sha256}) is read as part of this export.")
        return read_sheets(sheets, findings)


def _csv_sheet(file: InputFile, kind: str = "") -> dict[str, Sheet]:
    found = recognised([text_sheet(file)])
    if not found or (kind and kind not in found):
        cause = f"no row near the top is the header of HCFR's {kind or 'sheets'}, split into its cells"
        raise InputError(
            cause, remedy="Export it again, or move it away from the other sheets.", file=file.name
        )
    return found


def _require_readings(kind: str, sheet: Sheet, findings: Findings) -> None:
    """A sheet that adds nothing says so, rather than standing for the others."""
    reasons = {
        GENERAL: "it only describes the export",
        CHECKER: "HCFR does not record the codes of its colour checker patches",
    }
    if kind == SPECTRA and len(list(islice(sheet.rows(sheet.separators[0]), 2))) < 2:
        reasons[kind] = "it has a header, but no spectra"
    if kind in (GREYS, PRIMARIES) and not (patches := _patches(sheet, kind)).measured.any():
        mark = f"{patches.xyz[0, 1]:.12g}"
        reasons[kind] = f"its cells are {mark} or zero, HCFR's marks for what was not measured"
    if kind in reasons:
        cause = f"{_NO_READINGS} that can be judged: {reasons[kind]}"
        other = PRIMARIES if kind == GREYS else GREYS
        raise findings.error(cause, f"Name the {other} of the same export.")


@dataclass(frozen=True)
class _Patches:
    names: list[str]
    levels: Array
    """In percent."""
    xyz: Array
    line: int

    @property
    def measured(self) -> Array:
        is_mark = (self.xyz < -9999).any(axis=1) | (self.xyz == -1).all(axis=1)
        return ~is_mark & bool(self.xyz[~is_mark].any())


def _table(sheet: Sheet) -> Table:
    separator = sheet.separators[0]
    return collect(sheet, separator, next(sheet.rows(separator)))


def _patches(sheet: Sheet, kind: str) -> _Patches:
    """These sheets have one column a patch."""
    whole = _table(sheet)
    labels = [label.strip().upper() for label in whole.cells(0)]
    wanted = ["X", "Y", "Z"] + ["% WHITE"] * (kind == GREYS)
    labels = ["% WHITE" if label == "IRE" else label for label in labels]
    if missing := [label for label in wanted if label not in labels]:
        raise whole.error(f"the sheet has no row {shown(missing[0])}, so it is cut short", "Export it again.")
    rows = [labels.index(label) for label in wanted]
    columns = [index for index, name in enumerate(whole.headings) if index and name]
    picked = ["\0".join(cells[row] for row in rows) for cells in map(whole.cells, range(len(whole.headings)))]
    table = Table(whole.name, whole.headings, picked, whole.lines[rows], whole.header_line, whole.separator)
    numbers = Numbers(table, columns)
    values = np.array([numbers.filled(column) for column in columns])
    names = [whole.headings[column].lower() for column in columns]
    if kind == GREYS:
        levels = np.repeat(values[:, 3:], 3, axis=1)
        names = [f"{level:.0f} % grey" for level in values[:, 3]]
    elif unknown := [name for name in names if name not in COLOURS]:
        raise whole.error(f"{shown(unknown[0])} is not a primary or secondary colour", "Export it again.")
    else:
        levels = 100 * np.array([COLOURS[name] for name in names], dtype=float)
    return _Patches(names, levels, values[:, :3], int(table.lines[1]))


def read_sheets(by_kind: dict[str, Sheet], findings: Findings) -> Dataset:
    found = {kind: _patches(by_kind[kind], kind) for kind in (GREYS, PRIMARIES) if kind in by_kind}
    for kind, patches in found.items():
        if left := [name for name, ok in zip(patches.names, patches.measured, strict=True) if not ok]:
            mark = patches.xyz[np.argmin(patches.measured), 1]
            where = f"{kind}, line {patches.line}"
            findings.warn(
                f"{where}: {mark:.12g} marks {', '.join(left)} as not measured, so they are left out."
            )
    if not any(patches.measured.any() for patches in found.values()):
        raise findings.error(
            f"{_NO_READINGS}: no grey or primary was measured", f"Name an export with a {GREYS}."
        )
    levels = np.concatenate([patches.levels[patches.measured] for patches in found.values()])
    xyz = np.concatenate([patches.xyz[patches.measured] for patches in found.values()])
    lines = np.concatenate([np.full(patches.measured.sum(), patches.line) for patches in found.values()])
    findings.assume(
        "XYZ are in cd/m². HCFR does not record whether the signal was HDR; it is judged as it reads."
    )
    if PRIMARIES in found and found[PRIMARIES].measured.any():
        _note_drive(levels, xyz, findings)
    if GENERAL in by_kind:
        _describe(by_kind[GENERAL], findings)
    spectra = _spectra(by_kind[SPECTRA], levels, xyz, findings) if SPECTRA in by_kind else None
    findings.add(
        codes.from_levels(levels, 100, findings.hints.signal, _SIGNALS), xyz, line=lines, spectra=spectra
    )
    return findings.dataset()


def _is_colour(levels: Array, name: str) -> Array:
    return np.asarray((np.abs(levels / 100 - COLOURS[name]) < 1e-4).all(axis=1))


def _note_drive(levels: Array, xyz: Array, findings: Findings) -> None:
    findings.assume("Primaries and secondaries are taken as read at full drive, which HCFR does not record.")
    *primaries, white = (xyz[_is_colour(levels, name), 1] for name in ("red", "green", "blue", "white"))
    if all(map(len, (*primaries, white))) and (total := sum(y[0] for y in primaries)) < 0.8 * white[0]:
        findings.warn(
            f"red, green and blue add up to {total:.4g} cd/m² against a white of {white[0]:.4g}. "
            "Unless the display has white subpixels, they were read below full drive."
        )


def _describe(sheet: Sheet, findings: Findings) -> None:
    rows = [cells for _, cells in islice(sheet.rows(sheet.separators[0]), 2)]
    sensor = dict(zip(rows[0], rows[-1], strict=False)).get("Sensor", "") if len(rows) == 2 else ""
    if "simulated" in sensor.lower():
        findings.warn(
            "HCFR names its simulated sensor, as it also does for real readings that are exported later. "
            "They are taken as real; if they are not, give simulated: true under constants."
        )
    else:
        findings.meter = sensor


def _spectra(sheet: Sheet, levels: Array, xyz: Array, findings: Findings) -> Spectrum | None:
    if len(list(islice(sheet.rows(sheet.separators[0]), 3))) < 3:
        return None
    table = _table(sheet)
    numbers = Numbers(table, range(len(table.headings)))
    wavelengths = numbers.filled(0)
    if (np.diff(wavelengths) <= 0).any() or not 100 < wavelengths[0] < wavelengths[-1] < 3000:
        raise InputError("the wavelengths do not rise through nm", remedy="Export it again.", file=sheet.name)
    values = np.full((len(levels), len(wavelengths)), np.nan)
    for column, name in enumerate(map(str.lower, table.headings)):
        if name in COLOURS and (spectrum := numbers.column(column)).max() > 0 and spectrum.min() > -9999:
            values[_is_colour(levels, name)] = spectrum / 1000
    return (
        None
        if np.isnan(values).all()
        else checked_spectra(Spectrum(wavelengths, values), xyz[:, 1], findings)
    )
