"""Readings as columns of arrays. Measuring and reading files only fill a dataset; judging only reads one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.model.errors import InputError
from pytest_display.model.meter import MeterInfo
from pytest_display.model.signal import Array, Signal, Transfer
from pytest_display.model.spectrum import Spectrum

# Each column, with its value where a file does not have it.
NUMBER_COLUMNS = {
    "pos_x": 0.5,
    "pos_y": 0.5,
    "theta": 0.0,
    "phi": 0.0,
    "area": np.nan,
    "time_s": np.nan,
    "on_s": np.nan,
    "taken_at": np.nan,
    "room_c": np.nan,
    "cct": np.nan,
}
TEXT_COLUMNS = ("pattern", "setting", "light", "target", "phase")
LIVE_FORMAT = "live run"
COLOUR_ONLY = "chromaticity"
"""The ``target`` of a reading without luminance. Its Y is 1, and only tests of chromaticity may see it."""
_BRIGHTEST = 1e9
_MOST_CHARACTERS = 1 << 20
_AMBIENT = ("ambient_cd_m2", "ambient_included")


def text_array(labels: ArrayLike, rows: int) -> Array:
    """For so many rows. Fixed width is quicker, but gives each row the room of the longest label."""
    if isinstance(labels, np.ndarray):
        return labels if labels.dtype.kind in "OU" else labels.astype(str)
    shared = np.array(labels, dtype=object)
    longest = max((len(str(label)) for label in set(shared.flat)), default=0)
    if longest <= 1 or longest * rows <= _MOST_CHARACTERS:
        return shared.astype(str)
    return np.vectorize(str, otypes=[object])(shared)


@dataclass(frozen=True)
class Source:
    """Where readings came from."""

    name: str
    format: str = ""
    sha256: str = ""
    simulated: bool = False
    relative: bool = False
    """XYZ has no absolute scale, so it must never pass for cd/m²."""
    meter: MeterInfo | None = None
    assumptions: tuple[str, ...] = ()
    """What the reader had to assume or convert, in sentences for the report."""
    corrections: tuple[str, ...] = ()
    """Corrections that were really applied to the readings."""
    pattern_source: str = ""
    tied_to: str = ""
    """For a second meter that only took a log: the model of the run's own meter."""


@dataclass(frozen=True, eq=False)
class Sweep:
    """Readings that may be compared with one another: one meter, one file. Make one with ``Sweep.of``."""

    source: Source
    signal: Signal
    label: str
    """Tells the sweeps of one source apart."""
    rgb: Array
    """(n, 3) codes under the meter."""
    xyz: Array
    """(n, 3) in cd/m². X and Z are NaN where only luminance was read."""
    line: Array
    """The line or row of the source, for messages; 0 where it has none."""
    pos_x: Array
    pos_y: Array
    theta: Array
    phi: Array
    area: Array
    """Percent of the screen; NaN where not recorded."""
    time_s: Array
    """Seconds since power-on for the rows of a log, NaN for all others."""
    on_s: Array
    """How long the display had been on, for rows outside a log; NaN where unknown."""
    taken_at: Array
    """Seconds since 1970; NaN where unknown."""
    room_c: Array
    pattern: Array
    """Empty where not recorded. This and the next four are as in ``Stimulus``."""
    setting: Array
    light: Array
    target: Array
    phase: Array
    spectra: Spectrum | None = None
    """One row a reading; NaN for a reading without a spectrum."""
    cct: Array = field(default_factory=lambda: np.empty(0))
    """The meter's own correlated colour temperature in K; NaN where it gave none."""
    sent: Signal | None = None
    """The depth and range that were sent, where the codes have been converted to ``signal``."""
    room: Mapping[str, Any] = field(default_factory=dict)
    """Keys of ``room`` on which its file differs from another."""

    def __post_init__(self) -> None:
        if len(self.cct) != len(self.rgb):
            object.__setattr__(self, "cct", np.broadcast_to(np.nan, len(self.rgb)))

    @classmethod
    def of(
        cls,
        source: Source,
        signal: Signal,
        rgb: ArrayLike,
        xyz: ArrayLike,
        *,
        label: str = "",
        line: ArrayLike = 0,
        spectra: Spectrum | None = None,
        **columns: ArrayLike,
    ) -> Sweep:
        """A checked sweep. A column may be left out, or be one value for all rows."""
        codes = np.asarray(rgb, dtype=float).reshape(-1, 3)

        def filled(values: ArrayLike, kind: type) -> Array:
            return np.broadcast_to(np.asarray(values, dtype=kind), len(codes))

        full: dict[str, Any] = {
            name: filled(columns.pop(name, absent), float) for name, absent in NUMBER_COLUMNS.items()
        }
        full |= {
            name: np.broadcast_to(text_array(columns.pop(name, ""), len(codes)), len(codes))
            for name in TEXT_COLUMNS
        }
        if columns:
            raise TypeError(f"a sweep has no column {', '.join(columns)}")
        values = np.asarray(xyz, dtype=float).reshape(len(codes), 3)
        sweep = cls(
            source, signal, label, codes, values, filled(line, int), spectra=spectra, sent=None, **full
        )
        sweep._check()
        # A negative θ is the opposite azimuth, and the normal has no azimuth.
        phi = np.where(sweep.theta == 0, 0.0, (sweep.phi + 180 * (sweep.theta < 0)) % 360)
        return replace(sweep, theta=np.abs(sweep.theta), phi=phi)

    def _check(self) -> None:
        def refuse(bad: Array, name: str, values: Array, cause: str, remedy: str) -> None:
            if bad.any():
                row = int(np.argmax(bad.reshape(len(self), -1).any(axis=1)))
                shown = ", ".join(f"{value:g}" for value in np.atleast_1d(values[row]))
                line = int(self.line[row])
                raise InputError(f"{name} {shown} {cause}", remedy=remedy, file=self.source.name, line=line)

        def outside(values: Array, low: float, high: float) -> Array:
            return ~((values >= low) & (values <= high))

        top, depth = self.signal.top, self.signal.bit_depth
        cause = f"is outside the {depth}-bit codes 0 to {top}"
        refuse(outside(self.rgb, 0, top), "R,G,B", self.rgb, cause, "Correct it, or display.bit_depth.")
        unreadable = outside(self.xyz, -_BRIGHTEST, _BRIGHTEST)
        unreadable[:, ::2] &= ~np.isnan(self.xyz[:, ::2]).all(axis=1, keepdims=True)
        refuse(unreadable, "X,Y,Z", self.xyz, "is not a reading", "Measure it again, or remove the row.")
        for name, values in (("pos_x", self.pos_x), ("pos_y", self.pos_y)):
            remedy = "Positions run from 0 to 1, from the top left."
            refuse(outside(values, 0, 1), name, values, "is off the screen", remedy)
        remedy = "Give degrees from the normal, up to 90."
        refuse(outside(self.theta, -90, 90), "theta", self.theta, "is behind the screen", remedy)
        refuse(outside(self.phi, -360, 360), "phi", self.phi, "is not an azimuth", "Give 0 to 360 degrees.")
        remedy = "Give percent of the screen, above 0 and up to 100."
        refuse((self.area <= 0) | (self.area > 100), "area", self.area, "is not a patch size", remedy)
        for name, values in (("time_s", self.time_s), ("on_s", self.on_s)):
            remedy = "Give seconds since power-on."
            refuse((values < 0) | np.isinf(values), name, values, "is not a time", remedy)
        refuse(np.isinf(self.room_c), "room_c", self.room_c, "is not a temperature", "Give °C.")

    def __len__(self) -> int:
        return len(self.rgb)

    @property
    def name(self) -> str:
        return f"{self.source.name} ({self.label})" if self.label else self.source.name

    @property
    def is_log(self) -> Array:
        return ~np.isnan(self.time_s)

    def rows(self, which: Array) -> Sweep:
        """The rows that a mask or an index array picks."""
        names = ("rgb", "xyz", "line", *NUMBER_COLUMNS, *TEXT_COLUMNS)
        columns: dict[str, Any] = {name: getattr(self, name)[which] for name in names}
        spectra = self.spectra and Spectrum(self.spectra.wavelengths, self.spectra.values[which])
        return replace(self, spectra=spectra, **columns)


@dataclass(frozen=True)
class Answer:
    """What a person said: to a question of a live run, or under ``attested`` in the display file."""

    passed: bool
    note: str = ""
    source: str = ""


@dataclass(frozen=True)
class Dataset:
    sweeps: tuple[Sweep, ...] = ()
    answers: Mapping[str, Answer] = field(default_factory=dict)
    display: Mapping[str, Any] = field(default_factory=dict)
    """What the files say of the display, as keys of the display file's ``display``."""
    warnings: tuple[str, ...] = ()
    room: Mapping[str, Any] = field(default_factory=dict)
    """What a recording says of the room, as keys of the display file's ``room``."""
    faults: tuple[str, ...] = ()
    """What ended a live run. Its recording can be relied on no more than the run could."""

    @classmethod
    def join(cls, parts: Iterable[Dataset]) -> Dataset:
        every = list(parts)
        room = {key: fact for part in every for key, fact in part.room.items()}
        # One file's ambient light must not be added to another's readings.
        torn = [
            key
            for key in _AMBIENT
            if any(part.room.get(key, room.get(key)) != room.get(key) for part in every)
        ]
        doubts = [f"The files differ in {key}, so each has its own." for key in torn]
        for at, part in enumerate(every):
            if own := {key: part.room[key] for key in torn if key in part.room}:
                every[at] = replace(part, sweeps=tuple(replace(each, room=own) for each in part.sweeps))
        return cls(
            tuple(sweep for part in every for sweep in part.sweeps),
            {key: answer for part in every for key, answer in part.answers.items()},
            {key: fact for part in every for key, fact in part.display.items()},
            (*(warning for part in every for warning in part.warnings), *doubts),
            {key: fact for key, fact in room.items() if key not in torn},
            tuple(fault for part in every for fault in part.faults),
        )

    def with_transfer(self, transfer: Transfer) -> Dataset:
        """The same codes, as those of a signal with this curve."""
        if all(sweep.signal.transfer == transfer for sweep in self.sweeps):
            return self
        sweeps = (replace(each, signal=replace(each.signal, transfer=transfer)) for each in self.sweeps)
        return replace(self, sweeps=tuple(sweeps))

    @property
    def sources(self) -> list[Source]:
        return list(
            {(s.source.name, s.source.sha256, s.source.tied_to): s.source for s in self.sweeps}.values()
        )

    @property
    def simulated(self) -> bool:
        return any(sweep.source.simulated for sweep in self.sweeps)
