"""From a whole recording to the verdict, as a process, against the floor."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml

from benchmarks.harness import Figure, fastest, floor, results_in, run_pytest
from pytest_display.judging.standards import shipped


def _example(name: str, **changes: Any) -> dict[str, Any]:
    """To be measured by the simulator, with no uncertainty declared."""
    file = yaml.safe_load((shipped("fixtures") / name).read_text(encoding="utf-8")) | changes
    file.get("meter", {}).pop("accuracy_percent", None)
    return file | {"data": []}


def run() -> Iterator[Figure]:
    four = _example("all-standards.yaml")
    single = {
        **{id: four | {"standards": {id: claim}} for id, claim in four["standards"].items()},
        "iso12646": _example("proof-27.yaml"),
        "accuracy": four | {"standards": {"accuracy": {"target": "bt709"}}},
        "dicom": _example("reading-room.yaml", simulator={"presets": ["dicom-diagnostic"]}),
        "displayhdr": _example("hdr-600.yaml", simulator={"presets": ["displayhdr-600"]}),
    }
    for title, file in single.items():
        yield from _figures(title, file, 1, 1.25)
    yield from _figures("four standards", four, 1.25, 2.5)


def _figures(title: str, file: dict[str, Any], alone: float, with_report: float) -> Iterator[Figure]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        uncertain = file | {"meter": file.get("meter", {}) | {"accuracy_percent": 2}}
        for stem, content in (("plain", file), ("uncertain", uncertain)):
            (folder / f"{stem}.yaml").write_text(yaml.safe_dump(content), encoding="utf-8")
        live = ("--instrument=sim", "--display-out=live", "--display-report=none")
        run_pytest(folder, "--display=plain.yaml", *live)

        def judge(stem: str, report: str) -> float:
            options = ("--display-data=live/readings.jsonl", f"--display-report={report}")
            return run_pytest(folder, f"--display={stem}.yaml", f"--display-out={report}", *options)

        jobs = [partial(judge, *how) for how in (("plain", "none"), ("plain", "html"), ("uncertain", "none"))]
        base, verdict, reported, with_u = fastest(floor(folder, results_in(folder / "live")), *jobs)
        yield Figure(
            f"{title}, verdict over floor", verdict / base, alone, detail=f"{verdict:.2f}, {base:.2f} s"
        )
        yield Figure(f"{title}, with its report", reported / base, with_report, detail=f"{reported:.2f} s")
        yield Figure(
            f"{title}, with uncertainty over without", with_u / verdict, 1.5, detail=f"{with_u:.2f} s"
        )
        yield Figure(f"{title}, peak memory with report", jobs[1](), 300, "MB")
        yield Figure(f"{title}, report", (folder / "html/report.html").stat().st_size / 1e6, 5, "MB")
