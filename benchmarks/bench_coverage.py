"""How often the interval of every requirement holds the true value, in simulated runs. It prints the table of
docs/uncertainty.md."""

from __future__ import annotations

import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

from benchmarks.harness import Figure
from tests.evidence.coverage import Tally, tally
from tests.evidence.recordings import STANDARDS, measured_cases, passing

RUNS = int(os.environ.get("RUNS", "2000"))


def _both_displays(id: str) -> list[Tally]:
    run = passing(id.partition(".")[0], "ideal")
    return [tally(run, measured_cases(run)[id], RUNS, worst_point) for worst_point in (False, True)]


def run() -> Iterator[Figure]:
    chosen = os.environ.get("STANDARDS", "").split() or STANDARDS
    ids = [id for standard in chosen for id in measured_cases(passing(standard, "ideal"))]
    missed, passed = {}, {}
    print("| requirement | nearly perfect | one worst point | passes a guard band |\n|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        for id, both in zip(ids, pool.map(_both_displays, ids), strict=True):
            if all(each.runs for each in both):
                covered = [100 * each.covered / each.runs for each in both]
                missed[id] = 100 - min(covered)
                passed[id] = max(100 * max(each.under, each.over) / each.runs for each in both)
                print(f"| `{id}` | {covered[0]:.1f} | {covered[1]:.1f} | {passed[id]:.1f} |", flush=True)
    for name, shares, target in (("not covered", missed, 7), ("passed just outside a limit", passed, 3)):
        worst = max(shares, key=shares.__getitem__)
        yield Figure(f"runs {name}", shares[worst], target, "%", worst)
