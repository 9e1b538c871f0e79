"""From a whole recording to the verdict, as a process, against the floor."""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Figure, fastest, floor, results_in, run_pytest
from pytest_display.judging.standards import shipped

UNCERTAIN = "meter:\n  accuracy_percent: 2\n"
WORK = {"ISO 12646": ("proof-27.yaml", 1, 1.25), "four standards": ("all-standards.yaml", 1.25, 2.5)}


def run() -> Iterator[Figure]:
    with TemporaryDirectory() as name:
        folder = Path(shutil.copytree(shipped("fixtures"), Path(name, "examples")))
        for title, (example, *targets) in WORK.items():
            yield from _figures(title, folder, (folder / example).read_text(encoding="utf-8"), *targets)


def _figures(title: str, folder: Path, example: str, alone: float, with_report: float) -> Iterator[Figure]:
    plain = example.replace(UNCERTAIN, "").replace("data: [", "# [")
    (folder / "plain.yaml").write_text(plain, encoding="utf-8")
    uncertain = plain.replace("meter:\n", UNCERTAIN) if "meter:\n" in plain else plain + UNCERTAIN
    (folder / "uncertain.yaml").write_text(uncertain, encoding="utf-8")
    run_pytest(
        folder, "--display=plain.yaml", "--instrument=sim", f"--display-out={title}", "--display-report=none"
    )

    def judge(file: str, report: str) -> float:
        options = (f"--display-data={title}/readings.jsonl", f"--display-report={report}")
        return run_pytest(folder, f"--display={file}", f"--display-out=out-{report}", *options)

    jobs = [
        partial(judge, *how)
        for how in (("plain.yaml", "none"), ("plain.yaml", "html"), ("uncertain.yaml", "none"))
    ]
    base, verdict, reported, with_u = fastest(floor(folder, results_in(folder / title)), *jobs, rounds=5)
    yield Figure(
        f"{title}, verdict over floor", verdict / base, alone, detail=f"{verdict:.2f} s, {base:.2f} s"
    )
    yield Figure(f"{title}, with its report", reported / base, with_report, detail=f"{reported:.2f} s")
    yield Figure(f"{title}, with uncertainty over without", with_u / verdict, 1.5, detail=f"{with_u:.2f} s")
    yield Figure(f"{title}, peak memory with report", jobs[1](), 300, "MB")
    yield Figure(f"{title}, report", (folder / "out-html/report.html").stat().st_size / 1e6, 5, "MB")
