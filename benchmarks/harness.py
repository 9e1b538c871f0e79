"""What every benchmark shares. A benchmark is a module ``bench_*.py`` whose ``run()`` yields figures."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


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


def run_pytest(folder: Path, *arguments: str, exit_codes: tuple[int, ...] = (0,)) -> float:
    """Runs pytest as a user would. Returns its peak memory in MB (POSIX only)."""
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments]
    # An installed package has its bytecode.
    environment = {name: text for name, text in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    process = subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in exit_codes:
        raise RuntimeError(f"{' '.join(command)} ended with {process.returncode}")
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def floor(folder: Path, tests: int) -> Callable[[], object]:
    """What any tool on pytest and colour-science must spend: both imports, and as many empty tests."""
    path = folder / f"test_floor_{tests}.py"
    path.write_text(
        f"import colour, pytest\n@pytest.mark.parametrize('n', range({tests}))\ndef test(n): pass\n"
    )
    return lambda: run_pytest(folder, path.name)


def results_in(folder: Path) -> int:
    return sum(len(json.loads(path.read_bytes())["results"]) for path in folder.rglob("results.json"))
