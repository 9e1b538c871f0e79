"""The one place that imports colour-science: late, because it is slow, and without its side effects."""

from __future__ import annotations

import warnings
from functools import cache
from typing import Any

import numpy as np


@cache
def colour_science() -> Any:
    # The import changes numpy's print mode and the warning filters for the whole process.
    with np.printoptions(), warnings.catch_warnings():
        import colour
    return colour
