"""What several of the report's plots share."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from pytest_display import Axis, Limit, Series

U, V = Axis("u'"), Axis("v'")
UV_PER_UV_STAR = 1 / 1300
"""At white, where L* is 100."""


def dots(label: str, pairs: ArrayLike, colour: str = "", names: Sequence[str] = ()) -> Series:
    x, y = np.atleast_2d(np.asarray(pairs)).T
    return Series(label, x, y, "points", colour, names)


def circles(limits: Mapping[str, Limit], centre: ArrayLike = (0, 0), scale: float = 1.0) -> list[Series]:
    """A tolerance circle for each grade's limit of Δu*v*."""
    grades = defaultdict(list)
    for grade, limit in limits.items():
        if limit.high is not None:
            grades[limit.high].append(grade)
    turn, (u, v) = np.linspace(0, 2 * np.pi, 73), np.asarray(centre)
    return [
        Series(
            f"{', '.join(names)}: Δu*v* {radius:g}",
            u + scale * radius * np.cos(turn),
            v + scale * radius * np.sin(turn),
            "limit",
        )
        for radius, names in grades.items()
    ]
