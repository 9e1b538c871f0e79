"""What the helpers have to say about the readings that they pick."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Protocol


class Listener(Protocol):
    """The judge, or ``Remarks``."""

    def indicative(self, reason: str) -> None: ...

    def note(self, text: str) -> None: ...


@dataclass
class Remarks:
    """Gathers remarks, each once, so that they can be passed on or kept from the result."""

    doubts: dict[str, None] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)

    def indicative(self, reason: str) -> None:
        self.doubts[reason] = None

    def note(self, text: str) -> None:
        self.notes[text] = None

    def tell(self, judge: Listener) -> None:
        for reason in self.doubts:
            judge.indicative(reason)
        for text in self.notes:
            judge.note(text)
