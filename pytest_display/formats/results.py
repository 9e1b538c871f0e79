"""``results.json``: the run record as strict JSON, one result a line."""

from __future__ import annotations

import hashlib
import json
import math
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from functools import cache
from pathlib import Path
from typing import Any, get_args

import numpy as np
from pydantic import TypeAdapter, ValidationError

from pytest_display.formats.syntax.text import InputFile
from pytest_display.model.errors import InputError
from pytest_display.model.exhibits import Exhibit
from pytest_display.model.record import FORMAT, Result, RunRecord

NAME = "results.json"
CHECKSUM = "sha256"
_EXHIBITS = {kind.__name__: kind for kind in get_args(Exhibit)}
_PLAIN = {str, int, bool, type(None)}
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


@cache
def _defaults(kind: Any) -> dict[str, Any]:
    return {f.name: f.default if f.default_factory is MISSING else f.default_factory() for f in fields(kind)}


def to_json(value: Any) -> Any:
    """Plain lists and mappings. A field at its default is left out, and a gap in a figure becomes null."""
    kind: Any = type(value)
    if kind in _PLAIN:
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, (list, tuple, range)):
        return [part if type(part) in _PLAIN else to_json(part) for part in value]
    if isinstance(value, dict):
        return {str(name): to_json(part) for name, part in value.items()}
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, (np.ndarray, np.generic)):
        finite = value.dtype.kind in "biu" or (value.dtype.kind == "f" and np.isfinite(value).all())
        return value.tolist() if finite else to_json(value.tolist())
    if not is_dataclass(value):
        return str(value)
    kept = {"kind": kind.__name__} if kind.__name__ in _EXHIBITS else {}
    for name, default in _defaults(kind).items():
        part = getattr(value, name)
        if part is not default and (type(part) is not type(default) or part != default):
            kept[name] = part if type(part) in _PLAIN else to_json(part)
    return kept


def checksum_of(content: dict[str, Any]) -> str:
    """Of all keys but its own, whatever their order and layout."""
    rest = {name: part for name, part in content.items() if name != CHECKSUM}
    text = json.dumps(rest, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def results_text(record: RunRecord) -> str:
    content = to_json(record) | {"exit_code": int(record.exit_code)}
    content[CHECKSUM] = checksum_of(content)
    results = ",\n  ".join(map(_encode, content.pop("results")))
    head = "".join(f" {_encode(name)}: {_encode(part)},\n" for name, part in content.items())
    return f'{{\n{head} "results": [\n  {results}\n ]\n}}\n'


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def result_from_json(content: dict[str, Any]) -> Result:
    result: Result = _adapter(Result).validate_python({**content, "exhibits": []})
    for exhibit in content.get("exhibits", ()):
        result.exhibits.append(_adapter(_EXHIBITS[exhibit["kind"]]).validate_python(exhibit))
    return result


def read_results(path: Path) -> RunRecord:
    """``path`` is the file, or the run's folder."""
    file = InputFile.open(path / NAME if path.is_dir() else path)
    remedy = f"Name the {NAME} of an earlier run."
    try:
        content = json.loads(file.text)
        if content["format"] > FORMAT:
            cause = f"format {content['format']} is newer than this release reads"
            raise InputError(cause, remedy="Upgrade pytest-display.", file=file.path, key="format")
        record: RunRecord = _adapter(RunRecord).validate_python({**content, "results": []})
        record.results = [result_from_json(result) for result in content["results"]]
    except json.JSONDecodeError as damage:
        cause = f"this is not valid JSON ({damage.msg})"
        raise InputError(cause, remedy=remedy, file=file.path, line=damage.lineno) from None
    except ValidationError as damage:
        problem = damage.errors()[0]
        key = ".".join(map(str, problem["loc"]))
        raise InputError(
            f"the results are damaged ({problem['msg']})", remedy=remedy, file=file.path, key=key
        ) from None
    except (KeyError, TypeError, AttributeError, ValueError, RecursionError):
        raise InputError("these are not results of pytest-display", remedy=remedy, file=file.path) from None
    return record
