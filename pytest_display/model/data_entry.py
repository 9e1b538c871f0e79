"""One entry of the display file's ``data``: a file, and how to read it."""

from __future__ import annotations

import math
import re
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import BeforeValidator, Field, PositiveInt, WithJsonSchema, field_validator, model_validator

from pytest_display.model.errors import suggest
from pytest_display.model.section import Section
from pytest_display.model.signal import COLOURS, Rgb

_READING_COLUMNS = ("X", "Y", "Z", "x", "y", "Lv", "u'", "v'", "taken_at", "cct", "serial")
BLOCK = re.compile(r"([A-Za-z]{1,3})?([0-9]{1,7})?:([A-Za-z]{1,3})?([0-9]{1,7})?")
_RAMP = re.compile(r"([0-9]{1,5}) +to +([0-9]{1,5})(?: +by +([1-9][0-9]{0,4}))?")
_MOST_PATCHES = 100_000


def as_patch(given: Any) -> str | Rgb:
    """A colour's name, ``#rrggbb``, a grey's code, or three codes."""
    if isinstance(given, str) and (
        (name := given.strip().lower()) in COLOURS or re.fullmatch("#[0-9a-f]{6}", name)
    ):
        return name
    parts = given.replace(",", " ").split() if isinstance(given, str) else given
    try:
        codes = [float(part) for part in (parts if isinstance(parts, list | tuple) else [parts])]
        red, green, blue = codes * 3 if len(codes) == 1 else codes
        if all(math.isfinite(code) and code >= 0 for code in codes):
            return (red, green, blue)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"give a grey's code, three codes such as [255, 0, 0], or one of {', '.join(COLOURS)}")


Heading: TypeAlias = Annotated[
    str, Field(coerce_numbers_to_str=True), WithJsonSchema({"type": ["string", "number"]})
]
Patch: TypeAlias = Annotated[str | Rgb, BeforeValidator(as_patch, json_schema_input_type=str | float | Rgb)]


class Constants(Section):
    """Columns of the readings table that have one value in all rows."""

    rgb: Patch | None = None
    R: float | None = Field(default=None, ge=0)
    G: float | None = Field(default=None, ge=0)
    B: float | None = Field(default=None, ge=0)
    bit_depth: int | None = Field(default=None, ge=4, le=16)
    range: Literal["full", "narrow"] | None = None
    pos_x: float | None = Field(default=None, ge=0, le=1)
    pos_y: float | None = Field(default=None, ge=0, le=1)
    theta: float | None = Field(default=None, ge=-90, le=90)
    phi: float | None = Field(default=None, ge=-360, le=360)
    area: float | None = Field(default=None, gt=0, le=100)
    time_s: float | None = Field(default=None, ge=0)
    on_s: float | None = Field(default=None, ge=0)
    room_c: float | None = None
    pattern: str | None = None
    setting: str | None = None
    light: str | None = None
    target: str | None = None
    phase: str | None = None
    sweep: str | None = None
    simulated: bool | None = None
    relative: bool | None = None

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if value is not None}


class Series(Section):
    """Where one reading of each row stands."""

    columns: dict[str, Heading | None] = Field(
        default={}, description="Our name for a column: its heading in the file, or its number from 1"
    )
    constants: Constants = Field(default=Constants(), description="Values that hold for every row")

    @field_validator("columns")
    @classmethod
    def _by_our_names(cls, given: dict[str, Any]) -> dict[str, Any]:
        names = (*_READING_COLUMNS, *Constants.model_fields)
        known = {name.lower(): name for name in names}
        for key in given:
            if key.lower() not in known:
                hint = f"Write our name first, then the file's heading. {suggest(key, names)}"
                raise ValueError(f"the readings table has no column {key!r}. {hint}")
        return {key if key in names else known[key.lower()]: heading for key, heading in given.items()}


class PairedReadings(Section):
    """White, red, green and blue of one display, read by two meters."""

    reference: str = Field(description="The reference meter's file")
    measured: str | None = Field(default=None, description="The other meter's file; by default the data file")


class DataEntry(Series):
    file: str
    series: list[Series] = Field(
        default=[], max_length=256, description="For a wide table: each of the readings in a row"
    )
    patches: list[Patch] | str = Field(
        default=[], description="For a table without R,G,B: what each row shows, or a file that lists that"
    )
    sheet: str | None = Field(default=None, description="Of a workbook; by default all that hold readings")
    block: str | None = Field(default=None, description="The cells to read, such as I1:N20, I:N or 5:20")
    where: dict[Heading, list[Heading]] = Field(
        default={}, description="Only the rows with this value, or one of these, under this heading"
    )
    grid: tuple[PositiveInt, PositiveInt] | None = Field(
        default=None, description="The rows are the cells of this grid, across and down, from the top left"
    )
    merged: bool | None = Field(
        default=None, description="An empty cell, if no reading, repeats the one above"
    )
    missing: Literal["refuse", "skip"] | None = Field(
        default=None, description="skip leaves out and counts the readings that are nan or empty"
    )
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="Settles numbers such as 1,234"
    )
    correction: str | PairedReadings | None = Field(
        default=None, description="A .ccmx file, or paired readings for a four-colour matrix"
    )

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given

    @field_validator("patches", mode="plain", json_schema_input_type=list[Patch] | str)
    @classmethod
    def _file_or_list(cls, given: Any) -> Any:
        """``0 to 255 by 15`` stands for those greys."""
        if isinstance(given, str) and not _RAMP.fullmatch(given):
            return given
        patches: list[str | Rgb] = []
        for item in given if isinstance(given, list | tuple) else [given]:
            if not (ramp := _RAMP.fullmatch(str(item).strip().lower())):
                patches.append(as_patch(item))
                continue
            first, last, step = map(int, ramp.groups("1"))
            if (last - first) % step or len(patches) > _MOST_PATCHES:
                raise ValueError(f"{item} must end on a step, and there may be {_MOST_PATCHES:,} patches")
            sign = 1 if last >= first else -1
            patches += [(code, code, code) for code in range(first, last + sign, step * sign)]
        return patches

    @field_validator("block")
    @classmethod
    def _as_a_spreadsheet_names_it(cls, given: str | None) -> str | None:
        if given is not None and not BLOCK.fullmatch(given := given.replace("$", "").strip()):
            raise ValueError("give cells such as I1:N20, columns such as I:N, or lines such as 5:20")
        return given

    @field_validator(
        "where", mode="before", json_schema_input_type=dict[str, str | float | list[str | float]]
    )
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {
            key: value if isinstance(value, list) and value else ["" if value is None else value]
            for key, value in given.items()
        }

    @field_validator("correction", mode="plain")
    @classmethod
    def _file_or_pair(cls, given: Any) -> Any:
        """As a union, a misspelt key would be reported as "not text"."""
        return given if given is None or isinstance(given, str) else PairedReadings.model_validate(given)
