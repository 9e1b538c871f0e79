"""What a test needs from the bench. The planner merges the needs of all selected tests."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

from pytest_display.model.picture import CENTRE, Picture, Position
from pytest_display.model.signal import Rgb, Signal

PLAIN_PATCH = "patch"
# Phases of the readings that the bench takes for its own ends.
CHECK, SEARCH = "check", "search"
ENDS = ("start", "end")


@dataclass(frozen=True, slots=True)
class Stimulus:
    """One reading: what is shown, where the meter is, and the state of display and room."""

    rgb: Rgb
    """The codes under the meter."""
    position: Position = CENTRE
    theta: float = 0.0
    phi: float = 0.0
    area: float = 100.0
    """The patch, in percent of the screen."""
    pattern: str = PLAIN_PATCH
    """The name of ``picture``; without one, a patch of the screen's shape on black."""
    setting: str = ""
    """The display's state: empty as it is judged, "off", "white-70" for 70 cd/m², or other words."""
    light: str = ""
    """The light on the screen: empty for none, "diffuse", "diffuse-off", "directed" or "45/0"."""
    target: str = ""
    """What the meter reads: empty for the screen, or "white-standard"."""
    phase: str = ""
    """Tells equal readings apart in time. "start" and "end" go to the ends of a run."""
    picture: Picture | None = field(default=None, compare=False)
    aliases: tuple[str, ...] = field(default=(), compare=False)
    """Other pattern names under which recorded data may hold this reading."""
    turn: tuple[float, float] = field(default=(0.0, 0.0), compare=False)
    """Degrees by which a bent display is turned to bring ``position`` before the meter: right, up."""
    roll: float = field(default=0.0, compare=False)
    """Degrees by which the meter is turned about its own axis. Give each roll its own ``phase``."""

    def but(self, **changes: Any) -> Stimulus:
        return replace(self, **changes)

    def shown(self, signal: Signal) -> Picture:
        return self.picture or Picture.patch(signal, self.rgb, self.area, self.position)

    def describe(self, signal: Signal) -> str:
        words = [self.target.replace("-", " ") or signal.describe(self.rgb)]
        if self.pattern not in ("", PLAIN_PATCH):
            words.append(f"of pattern {self.pattern}")
        elif 0 < self.area < 100:
            words.append(f"({self.area:.3g} % patch)")
        if self.position != CENTRE:
            words.append(f"at ({self.position[0]:.3g}, {self.position[1]:.3g})")
        if self.theta:
            words.append(f"at {self.theta:.3g}°, azimuth {self.phi:.4g}°")
        states = (
            ("display", self.setting),
            ("light", self.light),
            ("phase", self.phase * (self.phase != CHECK)),
        )
        return " ".join(words + [f"[{kind} {state}]" for kind, state in states if state])


@dataclass(frozen=True)
class Log:
    """Readings at set times after power-on. Logs share one power-on, and one placement of the meter."""

    stimulus: Stimulus
    times_s: tuple[float, ...]
    off_s: float = 0.0
    """How long the display must have been off before."""


@dataclass(frozen=True)
class Search:
    """Readings of the grey that gives a share of white's luminance, which a live run has to find."""

    share: float
    stimuli: tuple[Stimulus, ...]
    """Their ``rgb`` is replaced by the grey found."""


@dataclass(frozen=True)
class WarmUp:
    """No reading outside a log is taken until the display has been on for this long."""

    seconds: float
    picture: Picture | None = None


@dataclass(frozen=True)
class Question:
    """A visual check or a condition that the operator answers with yes or no, or figures that they type."""

    key: str
    """A requirement's id, or ``id/part`` for one line of a form. ``attested`` uses the same key."""
    text: str
    picture: Picture | None = None
    setting: str = ""
    when: Literal["start", "end"] = "end"
    example: str = ""
    """Asks for text of this form, which becomes the answer's note. The simulated operator types it."""
    parse: Callable[[str], object] | None = field(default=None, compare=False)
    """Raises ``ValueError`` for text that will not do, so that the operator is asked again."""
    parts: tuple[tuple[str, str], ...] = ()
    """Asked one by one in place of ``text``, and each must be a yes: a question, and the display file's key
    that spares it, such as ``room.dark``, or else "".
    """


@dataclass(frozen=True)
class Hold:
    picture: Picture
    seconds: float


@dataclass(frozen=True)
class Timed:
    """A picture comes up, and is read at set times from then.

    The readings of one stimulus in one procedure are a series. Each is recorded as the row of a log, whose
    ``time_s`` runs from the moment at which the series' picture first came up to the start of the reading.
    """

    stimulus: Stimulus
    """Its own ``pattern`` or ``phase`` tells the series from others, and from a log from power-on."""
    times_s: tuple[float, ...] = (0.0,)
    within_s: float = 5.0
    """Each reading begins so soon after its time, or after the one before it. Else all starts again."""
    lasts_s: float = 0.0
    """The picture stays for at least so long."""
    shift_px: int = 0
    """Between readings, its boxes move by so many pixels twice a second."""

    def __post_init__(self) -> None:
        if not self.stimulus.phase and self.stimulus.pattern == PLAIN_PATCH:
            raise ValueError("a timed stimulus needs a pattern or a phase of its own")
        if not self.times_s or min(self.times_s) < 0 or self.within_s <= 0:
            raise ValueError("a timed stimulus needs times from 0 s on, and within_s above 0")


@dataclass(frozen=True)
class CodeSearch:
    """Finds the lowest code at which a picture's readings average at least ``luminance``, in cd/m²."""

    luminance: float
    start: int
    reads: Callable[[int], Iterable[Stimulus]] = field(compare=False)
    """The readings of the picture that is drawn with a code. Those at the code found are recorded."""
    then: Callable[[int], Iterable[ProcedureStep]] = field(default=lambda code: (), compare=False)
    """The steps that follow, given the code found."""
    highest: int | None = None
    """By default white. It is taken as found where no code is bright enough."""


ProcedureStep: TypeAlias = Stimulus | Hold | Timed | CodeSearch


@dataclass(frozen=True)
class Procedure:
    """Steps in a fixed order, after the other readings. The operator has to accept its warning.

    With a ``Timed`` or ``CodeSearch`` step, the meter is placed before each ``Hold`` and not after it, and
    the screen is black while it moves.
    """

    name: str
    """Procedures of one name are one procedure."""
    steps: tuple[ProcedureStep, ...]
    warning: str = ""

    @property
    def is_timed(self) -> bool:
        return any(isinstance(step, Timed | CodeSearch) for step in self.steps)


Need: TypeAlias = Stimulus | Log | Search | WarmUp | Question | Procedure
