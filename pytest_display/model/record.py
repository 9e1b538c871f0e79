"""The run record. Terminal, JSON, JUnit and the report are all functions of it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Literal, TypeAlias

import numpy as np

from pytest_display.model.dataset import Source
from pytest_display.model.exhibits import Exhibit
from pytest_display.model.limits import Limit
from pytest_display.model.requirement import Level
from pytest_display.model.wording import count, parameters, some, spelt_out

FORMAT = 1
Bound: TypeAlias = Literal["", "lower", "upper"]
"""A figure that is only a bound of the true one."""


class Status(StrEnum):
    PASS = "pass"
    REPORTED = "reported"
    FAIL = "fail"
    INDICATIVE = "indicative"
    NOT_MEASURED = "not-measured"
    NOT_APPLICABLE = "not-applicable"
    ERROR = "error"

    @property
    def evaluated(self) -> bool:
        return self in (Status.PASS, Status.REPORTED, Status.FAIL)

    @property
    def settled(self) -> bool:
        """Nothing more has to be measured."""
        return self.evaluated or self is Status.NOT_APPLICABLE


@dataclass
class Check:
    """One thing that is met, missed or unknown (None): a line of a checklist, a grade, or a user's limit."""

    text: str
    met: bool | None
    value: Any = None
    unit: str = ""
    limit: Limit | None = None
    level: Level = Level.SHALL
    note: str = ""
    bound: Bound = ""
    grade: str = ""
    """The one grade that a line of a checklist is for."""

    @property
    def margin(self) -> float:
        return self.limit.margin(self.value) if self.limit and self.value is not None else 0.0


@dataclass
class Detail:
    value: Any
    unit: str = ""
    bound: Bound = ""


@dataclass
class Result:
    requirement: str
    params: dict[str, Any]
    clause: str
    status: Status
    binding: bool
    value: Any
    """A number, a text, nested lists of numbers, a mapping of them, or None."""
    unit: str
    finding: str = ""
    """One sentence: the value against its limit, or what is missing or wrong."""
    rule: str = ""
    level: Level = Level.SHALL
    condition: bool = False
    decides: bool = False
    """The standard's verdict needs this result."""
    standard_status: Status | None = None
    """The status by the standard alone, where the user's own limits had a say."""
    limit: Limit | None = None
    margin: float | None = None
    at: str = ""
    """Where the value, as the worst of many, was found."""
    lower_bound: bool = False
    attested: bool = False
    bad_input: bool = False
    """The error lies in a file that the user gave."""
    grades: list[Check] = field(default_factory=list)
    """One for each class or grade that has a limit; ``text`` is its name."""
    no_limit_for: list[str] = field(default_factory=list)
    """Grades whose limit is not on file."""
    own_limits: list[Check] = field(default_factory=list)
    baseline: Any = None
    uncertainty: dict[str, float] = field(default_factory=dict)
    """U (k = 2) of each of ``figures()``; the value's own is under "value"."""
    conformity: float | None = None
    """The probability that the true value is within the limits that apply to it."""
    details: dict[str, Detail] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    deviations: list[str] = field(default_factory=list)
    """Where the method was not followed."""
    missing: list[str] = field(default_factory=list)
    """Readings that would give this test a result."""
    sources: list[str] = field(default_factory=list)
    open_points: list[str] = field(default_factory=list)
    exhibits: list[Exhibit] = field(default_factory=list)
    upper_bound: bool = False
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The coverage interval of each figure for which it is lopsided. U is then its longer side."""
    partial: bool = False
    """The readings follow the method only in part."""
    unfinished: bool = False
    """The verdict needs a result from whole readings, and this is not one."""
    refuses: list[str] = field(default_factory=list)
    """The grades that some sweep is known to miss."""
    warnings: list[str] = field(default_factory=list)
    readings: dict[str, dict[str, str]] = field(default_factory=dict)
    """The readings that the test took, by their use and their sweep, as ranges of their numbers in it."""
    doubted: bool = False
    """Its own readings are within the limit, but others that cannot decide it are not."""
    spectral: bool = False
    """It took their spectra."""
    guesses: dict[str, str] = field(default_factory=dict)
    """What the test had to guess, each with the option that would settle it."""
    called: str = ""
    """The requirement's name in a sentence, where its id does not spell it."""

    @property
    def bound(self) -> Bound:
        return "lower" if self.lower_bound else "upper" if self.upper_bound else ""

    @property
    def standard(self) -> str:
        return self.requirement.partition(".")[0]

    @property
    def name(self) -> str:
        return f"{self.requirement} [{parameters(self.params)}]" if self.params else self.requirement

    @property
    def in_words(self) -> str:
        return self.called or spelt_out(self.requirement)

    @property
    def key(self) -> tuple[str, str]:
        """The same for the same test in another run."""
        return self.requirement, repr(sorted(self.params.items()))

    def figures(self) -> dict[str, float]:
        """Every number by name: "value" (or "value.1.2" in a matrix, "value.x" in a mapping) and details."""
        named = {"value": self.value} | {name: detail.value for name, detail in self.details.items()}
        return dict(pair for name, value in named.items() for pair in numbers_in(value, name))


def plain(value: Any) -> Any:
    """Without numpy's types."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {str(name): plain(part) for name, part in value.items()}
    return [plain(part) for part in value] if isinstance(value, list | tuple) else value


def numbers_in(value: Any, name: str) -> Iterator[tuple[str, float]]:
    if isinstance(value, int | float):
        yield name, value
    elif isinstance(value, list | Mapping):
        for key, part in value.items() if isinstance(value, Mapping) else enumerate(value, 1):
            yield from numbers_in(part, f"{name}.{key}")


@dataclass
class StandardRecord:
    id: str
    title: str
    edition: str = ""
    subject: str = ""
    claimed: bool = False
    claim: dict[str, Any] = field(default_factory=dict)
    claimed_grade: str | None = None
    grades: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """Why the verdict is what it is, and what it rests on."""
    open_points: dict[str, str] = field(default_factory=dict)
    """Those that a result used."""
    data_sheet: list[str] = field(default_factory=list)


@dataclass
class Account:
    """What became of the readings."""

    total: int = 0
    served: int = 0
    unused: dict[str, int] = field(default_factory=dict)
    """How many served no result, by the reason."""
    labels: list[str] = field(default_factory=list)
    """The patterns, settings and phases that no reading in use has, as a slip in one would show here."""

    def __str__(self) -> str:
        others = "".join(
            f"; {how_many} {reason if how_many > 1 else _singular(reason)}"
            for reason, how_many in self.unused.items()
        )
        labels = f" No test took any labelled {some(self.labels)}." if self.labels else ""
        return f"{self.served} of {count(self.total, 'reading')} served a result{others}.{labels}"


def _singular(reason: str) -> str:
    forms = {"are": "is", "lie": "lies", "lack": "lacks", "their": "its", "checks": "check"}
    return " ".join(forms.get(word, word) for word in reason.split())


@dataclass
class LimitSet:
    """What a limits file says of itself."""

    name: str = ""
    """Only for a set that ships with a standard, unchanged."""
    title: str = ""
    source: str = ""
    second_hand: bool = False

    @property
    def heading(self) -> str:
        return f"Limits “{self.name}”" if self.name else "Own limits"

    def __str__(self) -> str:
        source = self.source and f"Source: {self.source}"
        hand = "Known only second-hand" if self.second_hand else ""
        whose = "This is no standard and no approval" if self.name else "From a limits file of your own"
        return " ".join(f"{part.rstrip('.')}." for part in (self.title, source, hand, whose) if part)


@dataclass
class InputRecord:
    path: str
    sha256: str
    copy: str = ""
    """Where the run's folder keeps it."""


@dataclass
class RunRecord:
    format: int
    simulated: bool
    verdicts: dict[str, str]
    """For each claimed standard. A survey has none."""
    results: list[Result]
    exit_code: int = 0
    version: str = ""
    started: str = ""
    finished: str = ""
    measured: list[str] = field(default_factory=list)
    """The times of the first and the last reading, where known."""
    display: dict[str, Any] = field(default_factory=dict)
    """This and the next four hold the keys of the display file's sections."""
    meter: dict[str, Any] = field(default_factory=dict)
    room: dict[str, Any] = field(default_factory=dict)
    lab: dict[str, Any] = field(default_factory=dict)
    production: dict[str, Any] = field(default_factory=dict)
    logo: str = ""
    """The lab's logo as a data URL."""
    decision_rule: str = ""
    uncertainty: str = ""
    """How uncertainty was found, or why it is unknown."""
    standards: list[StandardRecord] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    inputs: list[InputRecord] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    """What it takes to judge the same readings again."""
    problems: list[str] = field(default_factory=list)
    """What stopped or spoilt the run."""
    warnings: list[str] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)
    """The further readings that would unlock most."""
    deselected: list[str] = field(default_factory=list)
    readings: Account | None = None
    report_sha256: str = ""
    """Of the page that the run wrote, if it wrote one."""
    limit_set: LimitSet | None = None
