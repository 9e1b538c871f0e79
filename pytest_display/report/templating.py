"""The templates, in which everything is text unless it is marked as markup."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from pytest_display.model import wording
from pytest_display.report import text

_FOLDER = Path(__file__).parent / "templates"


def _finalize(value: Any) -> Any:
    return text.showable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def style_sheet(name: str) -> Markup:
    return Markup((_FOLDER / name).read_text(encoding="utf-8"))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_FOLDER),
        autoescape=True,
        finalize=_finalize,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    filters = (
        text.css_string,
        text.capitalised,
        text.shortened,
        text.when,
        wording.count,
        wording.parameters,
    )
    environment.filters |= {function.__name__: function for function in filters}
    environment.globals["style_sheet"] = style_sheet
    return environment


def template(name: str) -> Template:
    return _environment().get_template(name)
