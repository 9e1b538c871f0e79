"""Validated parts of users' YAML files, with errors that name the line and the key."""

from __future__ import annotations

import re
import typing
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from pytest_display.model.errors import InputError, suggest

KeyPath = tuple[str | int, ...]
# Three digits after a comma could be thousands, so those are refused as not a number.
_DECIMAL_COMMA = re.compile(r"-?\d+,(\d{1,2}|\d{4,})|-?0,\d+")
_SPLIT_NUMBER = "Inside braces a comma ends a value, so write numbers without one: 10000, or 0.5."


class Section(BaseModel):
    """A mapping in a user's file. Unknown keys are refused; keys and choices may be in any letter case."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _as_people_write(cls, given: Any) -> Any:
        if given is None:
            return {}
        if not isinstance(given, Mapping):
            return given
        fields = {
            (info.alias or name).lower(): (info.alias or name, info)
            for name, info in cls.model_fields.items()
        }
        tidy: dict[str, Any] = {}
        for key, value in given.items():
            if str(key).lower() not in fields:
                remedy = _SPLIT_NUMBER if str(key).isdecimal() else suggest(str(key), fields)
                context = {"key": str(key), "remedy": remedy}
                raise PydanticCustomError("unknown_key", "unknown key", context)
            name, info = fields[str(key).lower()]
            if value is not None:
                tidy[name] = _tidy_text(value, info.annotation) if isinstance(value, str) else value
        return tidy


def _tidy_text(text: str, annotation: Any) -> Any:
    if typing.get_origin(annotation) is Literal:
        choices = {str(choice).lower(): choice for choice in typing.get_args(annotation)}
        return choices.get(text.strip().lower(), text)
    if annotation is float and _DECIMAL_COMMA.fullmatch(text):
        return text.replace(",", ".")
    if typing.get_origin(annotation) not in (list, tuple, dict):
        for member in typing.get_args(annotation):
            if (tidy := _tidy_text(text, member)) is not text:
                return tidy
    return text


S = TypeVar("S", bound=BaseModel)


@dataclass(frozen=True)
class Document:
    """A parsed YAML file. Every scalar is text until a section gives it a type, so ``0042`` survives."""

    path: Path
    content: Any = None
    lines: Mapping[KeyPath, int] = field(default_factory=dict)
    """Line numbers by path, with keys in lower case."""
    code_page_is_guessed: bool = False

    def error(self, cause: str, at: KeyPath, remedy: str = "") -> InputError:
        path = tuple(part.lower() if isinstance(part, str) else part for part in at)
        line = next((self.lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self.lines), None)
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in at).lstrip(".")
        return InputError(cause, remedy=remedy, file=self.path, line=line, key=key)

    def validate(self, section: type[S], given: Any, at: KeyPath = ()) -> S:
        """``given``, which stands at ``at`` in this file, as a ``section``."""
        try:
            return section.model_validate(given)
        except ValidationError as invalid:
            problem = invalid.errors(include_url=False)[0]
        at, context = (*at, *problem["loc"]), problem.get("ctx", {})
        if problem["type"] == "unknown_key":
            raise self.error("unknown key", (*at, context["key"]), context["remedy"])
        if problem["type"] == "missing":
            raise self.error("this is required", at, "Add it.")
        if problem["type"] == "value_error":
            raise self.error(str(context["error"]), at)
        shown = problem["input"]
        found = repr(shown[:60]) if isinstance(shown, str) else _SHAPES.get(type(shown), repr(shown))
        wanted = _WANTED.get(problem["type"]) or problem["msg"].replace("Input should", "It should") + "."
        raise self.error(f"{found} does not fit here", at, wanted)


_SHAPES: dict[type, str] = {dict: "a mapping", list: "a list", type(None): "an empty value"}
_WANTED = {
    "float_parsing": "Write a number, without its unit.",
    "float_type": "Write a number.",
    "int_parsing": "Write a whole number.",
    "int_type": "Write a whole number.",
    "bool_parsing": "Write true or false.",
    "string_type": "Write text, in quotes if it holds a colon or brackets.",
    "model_type": "Write a mapping, such as {key: value}.",
    "dict_type": "Write a mapping, such as {key: value}.",
    "list_type": "Write a list, such as [a, b].",
    "tuple_type": "Write a list, such as [a, b].",
}
