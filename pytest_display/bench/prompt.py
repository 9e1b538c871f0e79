"""What the operator is shown, in one form for the terminal, the window and the page."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Protocol, runtime_checkable

from pytest_display.bench.devices import Placement

ENTER, STOP = "", "q"


class Cover(Enum):
    """How much of the picture a prompt hides."""

    ALL = auto()
    PART = auto()
    """The question is about the picture, so the operator can put the text aside."""
    ON_DEMAND = auto()
    """The operator is reading a meter, so no text shows until they begin to answer."""
    EDGE = auto()
    """One line, with nothing to answer."""


@dataclass(frozen=True)
class Prompt:
    lines: tuple[str, ...] = ()
    choices: Mapping[str, str] = field(default_factory=dict)
    """What each key does. ``STOP`` is taken whether or not it is listed."""
    entry: str = ""
    """Asks for a typed line, under this label."""
    placement: Placement | None = None
    cover: Cover = Cover.ALL
    notes: tuple[str, ...] = ()
    """What the operator was told since their last answer."""
    status: str = ""

    @property
    def keys(self) -> str:
        return "   ".join(f"{key or 'Enter'}: {meaning}" for key, meaning in self.choices.items())

    def meant(self, typed: str) -> str | None:
        """The key that was chosen, by itself or by its meaning; else the entry, if one is asked for."""
        word = typed.strip().lower()
        if word == STOP or word in self.choices:
            return word
        if self.entry:
            return typed.strip()
        return next((key for key, meaning in self.choices.items() if meaning == word), None)


@runtime_checkable
class Guide(Protocol):
    """A pattern source that shows prompts on the display itself, and takes their answers."""

    def prompt(self, prompt: Prompt | None) -> None:
        """Lay it over the picture, until the next one or None. Before ``open``, nothing happens."""

    def answer(self) -> str | None:
        """What was answered to the present prompt, or ``STOP`` at any time. Never waits."""

    def uncover(self) -> bool:
        """Return once the picture is in view, and say whether it had not been."""
