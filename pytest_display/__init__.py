"""Display conformance tests for pytest. The public names are listed in ``pytest_display.api``."""

from importlib import import_module
from typing import TYPE_CHECKING

from pytest_display.version import __version__ as __version__

if TYPE_CHECKING:
    from pytest_display.api import *  # noqa: F403
else:
    # pytest imports this package in every run, so numpy and pydantic must wait until a name is used.
    def __getattr__(name):
        if name == "__all__" or not name.startswith("_"):
            api = import_module("pytest_display.api")
            if name == "__all__" or name in api.__all__:
                return getattr(api, name)
        raise AttributeError(f"module 'pytest_display' has no attribute {name!r}")
