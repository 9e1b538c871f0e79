"""The public API, beside ``pytest_display.metrics``. Import these names from ``pytest_display``.

Everything else is internal, and may change in any release.
"""

from pytest_display.bench.devices import Connection, Meter, PatternSource, Placement, Positioner, Sample
from pytest_display.colour_model import ColourModel
from pytest_display.evidence.arrays import Evidence
from pytest_display.evidence.readings import LogReadings, Readings
from pytest_display.formats.reader import Reader, ReadHints
from pytest_display.formats.syntax.text import InputFile
from pytest_display.formats.tables.columns import read_number_columns
from pytest_display.formats.tables.patch_list import read_patches
from pytest_display.formats.tools.lamp import read_lamp
from pytest_display.formats.tools.oscilloscope import read_waveforms
from pytest_display.judging.judge import Judge
from pytest_display.model.dataset import Answer, Dataset, Source, Sweep
from pytest_display.model.display_file import Conditions, Display
from pytest_display.model.errors import (
    BenchFault,
    InputError,
    Misread,
    NotApplicable,
    NotMeasured,
    TooDark,
    Undeclared,
    Untrustworthy,
)
from pytest_display.model.exhibits import (
    Axis,
    Headline,
    Plot,
    PolarMap,
    ScreenMap,
    Series,
    Solid,
    Swatches,
    Table,
)
from pytest_display.model.hdr import StaticMetadata
from pytest_display.model.limits import Graded, Limit, UnknownLimit, above, at_least, at_most, below, between
from pytest_display.model.meter import MeterInfo
from pytest_display.model.needs import (
    CodeSearch,
    Hold,
    Log,
    Need,
    Procedure,
    Question,
    Search,
    Stimulus,
    Timed,
    WarmUp,
)
from pytest_display.model.picture import CENTRE, Box, Canvas, Picture, Position
from pytest_display.model.requirement import (
    MEASURE,
    REPORT,
    SHALL,
    SHOULD,
    Claim,
    Level,
    Standard,
    per,
    requirement,
)
from pytest_display.model.scope import Columns, Scope
from pytest_display.model.section import Section
from pytest_display.model.signal import Array, Rgb, Signal
from pytest_display.model.spectrum import Spectrum
from pytest_display.model.wording import some

__all__ = [  # noqa: RUF022
    # Declaring standards and requirements
    "Standard", "Claim", "Section", "requirement", "per", "Level", "SHALL", "SHOULD", "MEASURE", "REPORT",
    "Limit", "Graded", "UnknownLimit", "at_most", "below", "at_least", "above", "between",
    # What a test needs from the bench
    "Need", "Stimulus", "Log", "Search", "WarmUp", "Question", "Procedure", "Hold", "Timed", "CodeSearch",
    "Scope", "Signal", "Rgb", "Picture", "Box", "Canvas", "Position", "CENTRE", "StaticMetadata",
    # Inside a test
    "Display", "Conditions", "Evidence", "Columns", "Readings", "LogReadings",
    "Spectrum", "Answer", "Array", "Judge",
    "NotMeasured", "NotApplicable", "Undeclared", "Untrustworthy", "InputError",
    "some", "Table", "Plot", "Axis", "Series", "ScreenMap", "PolarMap", "Solid", "Swatches", "Headline",
    # Drivers
    "Connection", "Meter", "MeterInfo", "Sample", "PatternSource", "Positioner", "Placement",
    "BenchFault", "Misread", "TooDark",
    # File formats
    "Reader", "ReadHints", "InputFile", "Dataset", "Sweep", "Source", "read_number_columns", "read_lamp",
    "read_waveforms",
    "read_patches",
    # The model that IEC 61966-5 gives
    "ColourModel",
]  # fmt: skip
