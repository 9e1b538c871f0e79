"""Things chosen by name: ours, and other packages' through an entry point."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from pytest_display.model.errors import InputError, suggest


@dataclass(frozen=True)
class Registry:
    kind: str
    """For messages, such as "instrument"."""
    group: str
    """The entry-point group."""
    built_in: Mapping[str, str]
    """Name to ``module:attribute``. Nothing is imported until it is chosen."""

    def names(self) -> list[str]:
        return [
            *self.built_in,
            *(p.name for p in entry_points(group=self.group) if p.name not in self.built_in),
        ]

    def load(self, name: str) -> Any:
        if name in self.built_in:
            return EntryPoint(name, self.built_in[name], self.group).load()
        for point in entry_points(group=self.group, name=name):
            try:
                return point.load()
            except (ImportError, AttributeError) as error:
                cause = f"the {self.kind} {name!r} cannot be loaded from {point.value} ({error})"
                raise InputError(cause, remedy="Reinstall the package that provides it.") from None
        raise InputError(f"there is no {self.kind} {name!r}", remedy=suggest(name, self.names()))
