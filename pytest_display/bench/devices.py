"""The interfaces that hardware hides behind. A person is one more device."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from pytest_display.model.display_file import Display
from pytest_display.model.meter import MeterInfo
from pytest_display.model.meter_options import MeterOptions
from pytest_display.model.picture import Picture, Position
from pytest_display.model.spectrum import Spectrum
from pytest_display.model.stage_options import StageOptions


class Person(Protocol):
    """The operator, as a driver sees them. With nobody present, asking raises ``BenchFault``."""

    @property
    def present(self) -> bool: ...

    def tell(self, text: str) -> None:
        """Show a line, and go on."""

    def confirm(self, instruction: str) -> None:
        """Show an instruction, and wait until it is carried out."""

    def ask(self, question: str) -> str:
        """The line that the operator types."""


@dataclass(frozen=True)
class Connection:
    """What a driver is made from. Making a driver touches no hardware: ``open`` does."""

    name: str
    port: str
    """What follows the first colon of the option; empty without one."""
    person: Person
    display: Display = field(default_factory=Display)
    options: MeterOptions = field(default_factory=MeterOptions)
    folder: Path = Path()
    """The display file's folder, which the options' file names are relative to."""
    connect_timeout_s: float = 120.0
    stage: StageOptions = field(default_factory=StageOptions)


@dataclass(frozen=True)
class Sample:
    xyz: tuple[float, float, float]
    """In cd/m², for the 2° observer."""
    spectrum: Spectrum | None = None
    warning: str = ""
    """The meter's own doubt about a reading that it still gave."""


class Meter(Protocol):
    """Every wait is bounded. ``read`` raises ``TooDark``, ``Misread`` or a fatal ``BenchFault``."""

    def open(self) -> MeterInfo: ...

    def read(self) -> Sample: ...

    def close(self) -> None:
        """Never raises. It is called after a failed ``open`` too."""


class PatternSource(Protocol):
    def open(self) -> str:
        """Connect, and describe the source for the report."""

    def cannot_draw(self, picture: Picture) -> str | None:
        """Why this picture is beyond the source, or None. It is asked before ``open``."""

    def show(self, picture: Picture) -> None:
        """Return once the picture is sent. The bench adds the settling time."""

    def close(self) -> None:
        """Never raises. It is called after a failed ``open`` too."""


@dataclass(frozen=True)
class Placement:
    """Where the meter looks, and from which direction."""

    position: Position = (0.5, 0.5)
    theta: float = 0.0
    phi: float = 0.0
    roll: float = 0.0
    """Degrees about the meter's own axis."""
    turn: tuple[float, float] = (0.0, 0.0)
    """Degrees by which a bent display is turned about its centre of curvature: to the right, and upwards."""


class Positioner(Protocol):
    """A stage, which replaces the person who would move the meter."""

    def reaches(self, placement: Placement) -> bool: ...

    def move(self, placement: Placement) -> None:
        """Return once the meter is there and still."""

    def close(self) -> None: ...
