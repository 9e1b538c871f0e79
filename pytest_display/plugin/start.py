"""The first thing that a run does, and how it ends if it cannot begin. Nothing here is slow to import."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pytest

from pytest_display.model.errors import DisplayError
from pytest_display.model.terminal_text import printable
from pytest_display.run.earlier import take_over
from pytest_display.run.folder import RunFolder
from pytest_display.run.options import Options

_ONLY_LISTS = (
    "help",
    "version",
    "collectonly",
    "markers",
    "showfixtures",
    "show_fixtures_per_test",
    "cacheshow",
)


@contextmanager
def as_usage_error() -> Iterator[None]:
    try:
        yield
    except DisplayError as error:
        raise pytest.UsageError(printable(str(error))) from None


def clear_folder(config: pytest.Config, given: Mapping[str, Any]) -> RunFolder | None:
    """``given`` are pytest's options, which may still be refused."""
    if hasattr(config, "workerinput") or any(map(given.get, _ONLY_LISTS)):
        return None
    files = [given.get(name) for name in ("xmlpath", "htmlpath")]
    with as_usage_error():
        folder = take_over(Options.paths_only(given), [Path(os.path.expandvars(f)) for f in files if f])
    if folder:
        config.add_cleanup(folder.release)
        if folder.set_aside and given.get("verbose", 0) >= 0:
            print(
                printable(f"The earlier run's outputs are set aside in {folder.set_aside}"), file=sys.stderr
            )
    return folder
