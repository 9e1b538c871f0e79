"""Requirements and standards, as their authors declare them."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache
from typing import Any, Literal, TypeAlias, TypeVar

from pydantic import Field

from pytest_display.model.limits import AnyLimit
from pytest_display.model.needs import Log, Need, Stimulus
from pytest_display.model.picture import Picture
from pytest_display.model.scope import Scope
from pytest_display.model.section import Section
from pytest_display.model.signal import Signal
from pytest_display.model.wording import spelt_out

ATTRIBUTE = "display_requirement"
Worst: TypeAlias = Literal["", "highest", "lowest", "furthest", "largest"]
StatesScope: TypeAlias = Callable[..., Scope | Stimulus | Log | Iterable[Stimulus]]


class Level(StrEnum):
    SHALL = "shall"
    """Decides the verdict."""
    SHOULD = "should"
    """A miss is an advisory, unless the claim is strict."""
    MEASURE = "measure"
    """Has no limit, but the verdict needs its result."""
    REPORT = "report"
    """Has no limit, and may be missing."""


SHALL, SHOULD, MEASURE, REPORT = Level.SHALL, Level.SHOULD, Level.MEASURE, Level.REPORT


class Claim(Section):
    """What the display file says under a standard's id. A standard extends this with its own keys."""

    strict: bool = Field(default=False, description="Makes each 'should' binding")

    @property
    def claimed_grade(self) -> str | None:
        """One of ``Standard.grades``, or None where any will do."""
        return None

    @property
    def implied_display(self) -> Mapping[str, Any]:
        """Keys of ``display`` that follow from the claim. The file may leave them out, but not differ."""
        return {}


@dataclass(frozen=True, eq=False, kw_only=True)
class Standard:
    """What ``standard.py`` in a standard's folder defines, under the name ``STANDARD``."""

    id: str
    title: str
    edition: str = ""
    subject: str = ""
    claim: type[Claim] = Claim
    grades: tuple[str, ...] = ()
    """The verdicts that it awards, best first. Without any, a run is ``complete``."""
    open_points: Mapping[str, str] = field(default_factory=dict)
    """Our readings of what its text leaves open, by key."""
    instructions: Mapping[str, str] = field(default_factory=dict)
    """What the operator is told to do, for each ``setting``, ``light`` and ``target`` of its stimuli."""
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Simulated displays, by name, as keys of the display file's ``simulator``."""
    patterns: Callable[[Signal, float], Mapping[str, Picture]] | None = None
    """Its test patterns by name, for a signal and an aspect ratio."""
    any_curve: bool = False
    """Its tests report a tone curve that falls, so that is no error of the readings."""
    in_survey: Callable[..., bool] | None = None
    """For a standard of a few displays: whether a survey includes it unasked, by ``display`` and
    ``conditions``. By default, always."""
    purposes: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """What ``init`` offers: a claim for each use of a display. Without any, its subject and no keys."""
    as_claimed: Callable[..., Mapping[str, Any]] | None = None
    """Gives those of these fields that follow from ``claim``, ``display`` and ``conditions``: the edition,
    say, or the one grade that the claimed procedure can earn."""
    data_sheet: tuple[str, ...] = ()
    """The requirements whose pictures a survey shows, in order. If the first has no result, it says why."""


@dataclass(frozen=True, eq=False)
class Requirement:
    id: str
    function: Callable[..., object]
    clause: str
    level: Level | Callable[..., Level]
    required: bool | Callable[..., bool | None] | None
    unit: str
    limit: AnyLimit | Callable[..., AnyLimit | None] | None
    needs: Callable[..., Iterable[Need | Scope]] | None
    params: Callable[..., Iterable[Mapping[str, Any]]] | None
    condition: bool
    attestable: bool
    any_area: bool
    across_sweeps: bool
    sdr_only: bool
    open_points: tuple[str, ...]
    evidence: Mapping[str, StatesScope]
    worst: Worst
    chromaticity_only: bool = False
    called: str = ""

    @property
    def standard(self) -> str:
        return self.id.partition(".")[0]

    @property
    def in_words(self) -> str:
        return self.called or spelt_out(self.id)

    @property
    def rule(self) -> str:
        return _first_paragraph(self.function.__doc__ or "")


@cache
def _first_paragraph(text: str) -> str:
    return " ".join(text.strip().split("\n\n")[0].split())


F = TypeVar("F", bound=Callable[..., object])


def requirement(
    id: str,
    *,
    clause: str = "",
    level: Level | Callable[..., Level] = SHALL,
    required: bool | Callable[..., bool | None] | None = None,
    unit: str = "",
    limit: AnyLimit | Callable[..., AnyLimit | None] | None = None,
    worst: Worst = "",
    evidence: Mapping[str, StatesScope] | None = None,
    needs: Callable[..., Iterable[Need | Scope]] | None = None,
    params: Callable[..., Iterable[Mapping[str, Any]]] | None = None,
    condition: bool = False,
    attestable: bool = False,
    any_area: bool = False,
    across_sweeps: bool = False,
    sdr_only: bool = False,
    chromaticity_only: bool = False,
    open_points: Sequence[str] = (),
    called: str = "",
) -> Callable[[F], F]:
    """Makes a test a requirement. Its docstring is the rule that the report prints.

    The test, and any function given here, takes by name what it wants of ``display``, ``claim``,
    ``conditions`` and the test's parameters. The test also takes ``readings`` and ``judge``.

    :param id: ``standard.name``, in lower case.
    :param required: whether the verdict needs a result at all. By default, that follows from ``level``.
    :param worst: the value is the worst of the readings in scope: the highest, the lowest, or the furthest
        from the middle of its limit. More readings can then only make it worse, so a miss on some stands.
        "largest" is for signed errors: the worst by size, and a user's lone ``max`` bounds both signs.
    :param evidence: for each further argument of the test, a function that gives its ``Scope``. A live run
        measures the coverage, and the argument is everything in scope, as ``Evidence``.
    :param needs: gives what else a live run must read or ask. Its ``readings`` hold what the run reuses.
    :param params: gives parameters that depend on the display or the claim, beside ``parametrize`` marks.
    :param condition: it concerns the set-up, so a miss says nothing about the display.
    :param attestable: a person's word may stand in for what is not measured or declared.
    :param any_area: readings of another patch size will do, if all have the same.
    :param across_sweeps: the test runs once on all the data, and not once on each file or sweep.
    :param sdr_only: it assumes an SDR curve, and is not applicable to an HDR signal.
    :param chromaticity_only: it uses no luminance, so readings without one serve it. Their Y is 1.
    :param open_points: keys of ``Standard.open_points`` on which the result rests.
    :param called: its name in a sentence, where the id does not spell it.
    """
    if not re.fullmatch(r"[a-z0-9][a-z0-9-]*\.[a-z0-9][a-z0-9.-]*", id):
        raise ValueError(f"a requirement's id looks like 'house.peak-white', not {id!r}")

    def declare(function: F) -> F:
        flags = (condition, attestable, any_area, across_sweeps, sdr_only)
        declared = Requirement(
            id,
            function,
            clause,
            level,
            required,
            unit,
            limit,
            needs,
            params,
            *flags,
            (*open_points,),
            evidence or {},
            worst,
            chromaticity_only,
            called,
        )
        setattr(function, ATTRIBUTE, declared)
        return function

    return declare


def per(parameter: str, choices: Mapping[Any, Any]) -> Callable[..., Any]:
    """A ``level`` or ``limit`` that depends on one parameter. A value that is not listed gives None."""
    return lambda params: choices.get(params[parameter])


@cache
def argument_names(function: Callable[..., object]) -> tuple[str, ...]:
    """Arguments with a default are left alone, as pytest leaves them."""
    arguments = inspect.signature(function).parameters.values()
    named = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    return tuple(each.name for each in arguments if each.kind in named and each.default is each.empty)


def call(function: Callable[..., Any], available: Mapping[str, Any]) -> Any:
    """Calls ``function`` with those of ``available`` that it names."""
    return function(**{name: available[name] for name in argument_names(function) if name in available})
