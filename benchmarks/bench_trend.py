"""A folder of 1,000 whole ISO 12646 runs of one display to its trend, against the floor."""

from __future__ import annotations

import os
import random
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Figure, fastest, floor, run_pytest
from pytest_display.formats.results import read_results, results_text
from pytest_display.judging.standards import shipped

RUNS = 1000


def write_runs(folder: Path, runs: int) -> None:
    """One a day, in which every value scatters and drifts."""
    run_pytest(folder, f"--display={shipped('fixtures') / 'proof-27.yaml'}", "--display-out=first")
    first, scatter = read_results(folder / "first"), random.Random(runs).gauss
    for day in range(runs):
        results = [
            replace(each, value=each.value * scatter(1 + day / runs / 2, 0.03))
            if isinstance(each.value, float)
            else each
            for each in first.results
        ]
        measured = [(datetime(2024, 1, 1, tzinfo=UTC) + timedelta(day)).isoformat()] * 2
        (run := folder / "runs" / str(day)).mkdir(parents=True)
        text = results_text(replace(first, results=results, measured=measured))
        (run / "results.json").write_text(text, encoding="utf-8")


def run() -> Iterator[Figure]:
    with TemporaryDirectory() as name:
        write_runs(folder := Path(name), RUNS)
        command = [str(Path(sys.executable).with_name("pytest-display")), "trend", "runs"]
        environment = {key: text for key, text in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
        base, ours = fastest(
            floor(folder, RUNS),
            lambda: subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True),
            rounds=3,
        )
        rows = (folder / "trend.csv").read_bytes().count(b"\n") - 1
        detail = f"{ours:.1f} s, {base:.1f} s, {rows} values"
        yield Figure("1,000 runs over the floor of 1,000 tests", ours / base, 2, detail=detail)
