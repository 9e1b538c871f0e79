"""How often the interval of every requirement holds the true value, in simulated runs. It prints the table of
docs/uncertainty.md."""

from __future__ import annotations

import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

from benchmarks.harness import Figure
from tests.evidence.coverage import DISPLAYS, MOST_MISSED, MOST_PASSED, Tally, tally
from tests.evidence.recordings import STANDARDS, measured_cases, passing

RUNS = (300, 2400, 9600)


def _both_displays(id: str) -> list[Tally]:
    run = passing(id.partition(".")[0], "ideal")
    return [tally(run, measured_cases(run)[id], RUNS, [display]) for display in DISPLAYS]


def run() -> Iterator[Figure]:
    chosen = os.environ.get("STANDARDS", "").split() or STANDARDS
    ids = [id for standard in chosen for id in measured_cases(passing(standard, "ideal"))]
    missed, passed = {}, {}
    print("| requirement | nearly perfect | one worst point | passes a guard band |\n|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        for id, both in zip(ids, pool.map(_both_displays, ids), strict=True):
            if all(each.runs for each in both):
                covered = [100 - each.missed for each in both]
                missed[id] = 100 - min(covered)
                passed[id] = max(each.passed for each in both)
                print(f"| `{id}` | {covered[0]:.1f} | {covered[1]:.1f} | {passed[id]:.1f} |", flush=True)
            else:
                print(f"| `{id}` | no interval | | |", flush=True)
    for name, shares, target in (
        ("not covered", missed, MOST_MISSED),
        ("passed just outside a limit", passed, MOST_PASSED),
    ):
        worst = max(shares, key=shares.__getitem__)
        yield Figure(f"runs {name}", shares[worst], target, "%", worst)
