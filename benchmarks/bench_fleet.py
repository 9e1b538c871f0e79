"""A fleet of recorded units under a factory's limits, without per-unit reports, against the floor."""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Figure, fastest, floor, results_in, run_pytest
from pytest_display.judging.standards import shipped

ONLY = ",".join(f"iec62715-5-1.{name}" for name in ("luminance", "luminance-uniformity", "contrast"))


def _write_units(folder: Path, units: int) -> None:
    folder.mkdir()
    scatter = random.Random(units).gauss
    for unit in range(units):
        white = scatter(460, 15)
        rows = [(255, x, y, white * scatter(1, 0.01)) for x in (0.1, 0.5, 0.9) for y in (0.1, 0.5, 0.9)]
        lines = [
            f"{c},{c},{c},{x},{y},{0.95 * v},{v},{1.09 * v}" for c, x, y, v in [*rows, (0, 0.5, 0.5, 0.4)]
        ]
        (folder / f"{unit}.csv").write_text("\n".join(["R,G,B,pos_x,pos_y,X,Y,Z", *lines, ""]))
        (folder / f"{unit}.yaml").write_text(
            f"display: {{model: Panel, serial: S{unit}}}\ndata: [{unit}.csv]\n"
        )


def run() -> Iterator[Figure]:
    with TemporaryDirectory() as name:
        folder = Path(name)

        def judge(units: int) -> float:
            limits = f"--display-limits={shipped('fixtures') / 'line-limits.yaml'}"
            options = (
                limits,
                f"--display-only={ONLY}",
                "--display-report=fleet",
            )
            return run_pytest(folder, f"--display={units}", *options, exit_codes=(0, 1))

        for units in (100, 1000):
            _write_units(folder / str(units), units)
        judge(100)
        tests = 10 * results_in(folder / "display-runs")
        base, hundred, thousand = fastest(
            floor(folder, tests), partial(judge, 100), partial(judge, 1000), rounds=3
        )
        yield Figure(
            "1,000 units over their floor",
            thousand / base,
            2,
            detail=f"{thousand:.1f} s, {base:.1f} s, {tests} tests",
        )
        yield Figure("1,000 units over 100", thousand / hundred, 10, detail=f"{hundred:.1f} s for 100")
