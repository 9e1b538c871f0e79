"""The one place that imports colour-science: late, because it is slow, and without its side effects."""

from __future__ import annotations

import sys
import warnings
from functools import cache
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from types import ModuleType
from typing import Any

import numpy as np


class _OnFirstUse(ModuleType):
    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)


@cache
def colour_science() -> Any:
    # The import changes numpy's print mode and the warning filters for the whole process.
    with np.printoptions(), warnings.catch_warnings():
        if "colour" not in sys.modules and (spec := find_spec("colour")) and spec.loader:
            # A third of its time goes to pyplot, for plots that only a user's own tests may want.
            sys.modules["colour"] = package = module_from_spec(spec)
            vars(package)["plotting"] = _OnFirstUse("colour.plotting")
            try:
                spec.loader.exec_module(package)
            except BaseException:
                del sys.modules["colour"]
                raise
        return import_module("colour")
