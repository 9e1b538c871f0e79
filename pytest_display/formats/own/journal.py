"""``readings.jsonl``: what a live run wrote, one JSON object a line. docs/files.md has the layout."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pytest_display.formats.syntax.text import InputFile, refuse_excess
from pytest_display.metrics.spectral import resample
from pytest_display.model.dataset import NUMBER_COLUMNS, TEXT_COLUMNS, Answer, Dataset, Source, Sweep
from pytest_display.model.errors import InputError
from pytest_display.model.meter import MeterData, MeterInfo
from pytest_display.model.signal import Array, Signal
from pytest_display.model.spectrum import Spectrum

if TYPE_CHECKING:
    from pytest_display.formats.reader import ReadHints

NAME = "readings.jsonl"
FORMAT = 1
MOST_TEXTS = 6_000_000
Entry = dict[str, Any]
_ABSENT: dict[str, Any] = NUMBER_COLUMNS | dict.fromkeys(TEXT_COLUMNS, "")
_DAMAGE = (KeyError, TypeError, ValueError, AttributeError, IndexError, OverflowError, RecursionError)
_RESTORE = "Restore the file from a copy, or empty that line. Do not remove it: lines are named by number."


def source_entry(number: int, source: Source, label: str = "") -> Entry:
    return {"kind": "source", "source": number, "label": label, **asdict(source)}


def reading_entry(
    number: int, rgb: Any, xyz: Any, spectrum: Spectrum | None, columns: Mapping[str, Any], simulated: bool
) -> Entry:
    """Columns that hold their usual value are left out."""
    light = [None if value != value else float(value) for value in xyz]
    entry = {"kind": "reading", "source": number, "rgb": [float(code) for code in rgb], "xyz": light}
    entry |= {name: v for name, v in columns.items() if v is not None and v == v and v != _ABSENT.get(name)}
    if spectrum and (known := ~np.isnan(spectrum.values)).any():
        values = [float(f"{value:.6g}") for value in spectrum.values[known].tolist()]
        entry["spectrum"] = {"nm": _grid(spectrum.wavelengths[known]), "values": values}
    return entry | ({"simulated": True} if simulated else {})


def _grid(wavelengths: Any) -> Any:
    first, last = float(wavelengths[0]), float(wavelengths[-1])
    even = np.allclose(wavelengths, np.linspace(first, last, len(wavelengths)), rtol=0, atol=1e-6)
    return {"first": first, "last": last} if even else wavelengths.tolist()


def sweep_entries(number: int, sweep: Sweep) -> Iterator[Entry]:
    """Readings from a file, as a run's journal holds them."""
    yield source_entry(number, sweep.source, sweep.label)
    columns = {name: getattr(sweep, name).tolist() for name in (*_ABSENT, "line")}
    for row in range(len(sweep)):
        spectrum = sweep.spectra and Spectrum(sweep.spectra.wavelengths, sweep.spectra.values[row])
        here = {name: values[row] for name, values in columns.items()}
        yield reading_entry(number, sweep.rgb[row], sweep.xyz[row], spectrum, here, sweep.source.simulated)


@dataclass
class Contents:
    file: InputFile
    entries: dict[int, Entry] = field(default_factory=dict)
    """By line, without those that were discarded."""
    lines: int = 0
    whole_bytes: int = 0
    """Beyond this is a line that a crash tore."""

    def of_kind(self, kind: str) -> dict[int, Entry]:
        return {line: entry for line, entry in self.entries.items() if entry["kind"] == kind}

    @property
    def header(self) -> Entry:
        return self.entries[min(self.entries)]


def parse(file: InputFile) -> Contents:
    _refuse_excess(file)
    contents = Contents(file)
    # Bytes are counted so that a run can go on after a torn line; other encodings are only replayed.
    plain = file.content.startswith(b"{") and b"\0" not in file.content[:4]
    lines = (file.content if plain else file.text.encode()).splitlines(keepends=True)
    for number, line in enumerate(lines, 1):
        try:
            if line.strip():
                entry = json.loads(line, parse_constant=_refuse)
                for gone in entry["lines"] if entry["kind"] == "discard" else ():
                    contents.entries.pop(gone, None)
                contents.entries[number] = entry
        except _DAMAGE:
            if number == len(lines) and contents.entries and not line.endswith((b"}\n", b"}\r\n")):
                break
            cause = "this is not a line of a pytest-display recording"
            remedy = _RESTORE if contents.entries else "Name a readings.jsonl, or a table of readings."
            raise InputError(cause, remedy=remedy, file=file.path, line=number) from None
        contents.lines, contents.whole_bytes = number, contents.whole_bytes + len(line)
    header = contents.header if contents.entries else {}
    if header.get("kind") != "run" or not isinstance(header.get("format"), int):
        raise InputError("the recording's first line is missing", remedy="Restore the file.", file=file.path)
    if header["format"] > FORMAT:
        cause = f"format {header['format']} is newer than this release reads"
        raise InputError(cause, remedy="Upgrade pytest-display.", file=file.path, line=1)
    return contents


def _refuse_excess(file: InputFile) -> None:
    """JSON takes some sixty bytes of memory for each text, list or mapping, however short."""
    refuse_excess(file)
    count = file.content.count
    if (
        len(file.content) > MOST_TEXTS
        and count(b'"') // 2 - count(b'":') + count(b"[") + count(b"{") > MOST_TEXTS
    ):
        cause = f"the recording is past the limit of {MOST_TEXTS:,} texts and lists"
        raise InputError(cause, remedy="Check that it is the right file.", file=file.path)


def _refuse(word: str) -> None:
    raise ValueError(word)


def dataset_of(contents: Contents) -> Dataset:
    path, line = contents.file.path, 1
    sources: dict[int, tuple[Source, str]] = {}
    rows: dict[int, list[Entry]] = {}
    room: dict[str, Any] = {}
    gains: dict[int, Array] = {}
    answers, warnings, faults = {}, [], []
    try:
        display = dict(contents.header["display"])
        signal = Signal(int(display["bit_depth"]), display["range"], display.get("transfer", "sdr"))
        for line, entry in contents.entries.items():
            if entry["kind"] == "source":
                sources[entry["source"]], rows[entry["source"]] = (
                    (_source(entry, contents), entry["label"]),
                    [],
                )
                room |= entry.get("room", {})
            elif entry["kind"] == "reading":
                rows[entry["source"]].append(_checked(entry, line))
            elif entry["kind"] == "answer":
                answers[entry["key"]] = Answer(entry["passed"] is True, str(entry["note"]), path.name)
            elif entry["kind"] == "warning":
                warnings.append(str(entry["text"]))
            elif entry["kind"] == "tie":
                gains[entry["source"]] = np.array(entry["to"], float).reshape(3) / entry["xyz"]
            elif entry["kind"] == "fault":
                faults.append(str(entry["text"]))
        line = 0
        sweeps = tuple(_tied(_sweep(*sources[at], signal, rows[at]), gains.get(at)) for at in sources)
    except _DAMAGE as damage:
        cause = f"the recording is damaged ({type(damage).__name__}: {str(damage)[:80]})"
        raise InputError(cause, remedy=_RESTORE, file=path, line=line) from None
    if contents.whole_bytes < len(contents.file.content) and contents.file.content.startswith(b"{"):
        warnings.append(f"{path.name}: line {contents.lines + 1} was cut short, and is left out.")
    return Dataset(sweeps, answers, display, tuple(dict.fromkeys(warnings)), room, tuple(faults))


def _tied(sweep: Sweep, gains: Array | None) -> Sweep:
    """A second meter's readings, on the first one's scale."""
    if gains is None:
        loose = sweep.source.tied_to and not any(each.startswith("tied") for each in sweep.source.corrections)
        note = (f"It was not tied to the {sweep.source.tied_to}, so its readings are on its own scale.",)
        return replace(sweep, source=replace(sweep.source, assumptions=note)) if loose else sweep
    if not (np.isfinite(gains) & (gains > 0)).all():
        raise ValueError("a tie needs two whites")
    factors = ", ".join(f"{gain:.4f}" for gain in gains)
    tie = f"tied to the {sweep.source.tied_to} by a reading of white: X, Y and Z times {factors}"
    source = replace(sweep.source, corrections=(*sweep.source.corrections, tie))
    return replace(sweep, source=source, xyz=sweep.xyz * gains, spectra=None)


def _source(entry: Entry, contents: Contents) -> Source:
    meter = entry["meter"] and MeterInfo(**entry["meter"])
    if meter:
        MeterData.model_validate(meter.declared)
    texts: dict[str, Any] = {name: tuple(map(str, entry[name])) for name in ("assumptions", "corrections")}
    given = {
        name: entry[name] for name in ("name", "format", "sha256", "simulated", "relative", "pattern_source")
    }
    source = Source(meter=meter, tied_to=str(entry.get("tied_to", "")), **texts, **given)
    return (
        source if source.name else replace(source, name=contents.file.path.name, sha256=contents.file.sha256)
    )


def _checked(entry: Entry, line: int) -> Entry:
    rgb, xyz = (np.array(entry[name], dtype=float).reshape(3) for name in ("rgb", "xyz"))
    row = {"line": line, **entry, "rgb": rgb, "xyz": xyz}
    if spectrum := entry.get("spectrum"):
        values, grid = np.array(spectrum["values"], dtype=float), spectrum["nm"]
        even = isinstance(grid, dict)
        wavelengths = np.linspace(grid["first"], grid["last"], len(values)) if even else np.array(grid, float)
        row["spectrum"] = Spectrum(wavelengths, values.reshape(wavelengths.shape))
    return row


def _sweep(source: Source, label: str, signal: Signal, rows: list[Entry]) -> Sweep:
    columns: dict[str, Any] = {
        name: [row.get(name, absent) for row in rows] for name, absent in (_ABSENT | {"line": 0}).items()
    }
    spectra = None
    if measured := {at: row["spectrum"] for at, row in enumerate(rows) if row.get("spectrum")}:
        grid = max((each.wavelengths for each in measured.values()), key=len)
        spectra = Spectrum(grid, np.full((len(rows), len(grid)), np.nan))
        for at, each in measured.items():
            same = np.array_equal(each.wavelengths, grid)
            spectra.values[at] = each.values if same else resample(each.wavelengths, each.values, grid)
    source = replace(source, simulated=bool(source.simulated or any(row.get("simulated") for row in rows)))
    rgb, xyz = ([row[name] for row in rows] for name in ("rgb", "xyz"))
    return Sweep.of(source, signal, rgb, xyz, label=str(label), spectra=spectra, **columns)


class JournalReader:
    def recognises(self, file: InputFile) -> bool:
        return file.text.lstrip().startswith("{")

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        dataset = dataset_of(parse(file))
        recorded = dataset.sweeps[0].signal if dataset.sweeps else hints.signal
        if recorded and hints.signal and replace(recorded, transfer=hints.signal.transfer) != hints.signal:
            cause = f"it was recorded in {recorded}, but the display file says {hints.signal}"
            raise InputError(cause, remedy="Correct display.bit_depth and display.range.", file=file.path)
        return dataset
