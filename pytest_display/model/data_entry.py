"""One entry of the display file's ``data``: a file, and how to read it."""

from __future__ import annotations

from typing import Any

from pydantic import model_validator

from pytest_display.model.section import Section


class DataEntry(Section):
    file: str

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given
