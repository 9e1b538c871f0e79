"""A lab's logo, as a data URL that a self-contained page can show."""

from __future__ import annotations

import base64
from pathlib import Path

from pytest_display.formats.syntax.text import InputFile
from pytest_display.model.errors import InputError

LARGEST = 1 << 20


def read_logo(path: Path) -> str:
    content = InputFile.open(path, LARGEST).content
    kinds = {
        "png": content[:4] == b"\x89PNG",
        "jpeg": content[:2] == b"\xff\xd8",
        "svg+xml": b"<svg" in content,
    }
    if not (kind := next((name for name, fits in kinds.items() if fits), None)):
        raise InputError("this is not a picture that we know", remedy="Use PNG, JPEG or SVG.", file=path)
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
