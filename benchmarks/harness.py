"""What every benchmark shares. A benchmark is a module ``bench_*.py`` whose ``run()`` yields figures."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    target: float
    """The most that ``value`` may be."""
    unit: str = "×"
    detail: str = ""


def fastest(*jobs: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each job's best time in seconds. The jobs take turns, so that they meet the same load."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best
