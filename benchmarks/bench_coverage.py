"""How often the interval of every requirement holds the true value, in simulated runs. It prints the table of
docs/uncertainty.md."""

from __future__ import annotations

import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

from benchmarks.harness import Figure
from tests.evidence.coverage import Tally, tally
from tests.evidence.recordings import STANDARDS, measured_cases, passing

RUNS, MORE_RUNS = 300, 2400
MOST_MISSED, MOST_PASSED = 7, 3


def _tally(id: str, worst_point: bool) -> Tally:
    """So few runs miss a target by chance one time in five. Such a figure is taken anew, from many more."""
    run = passing(id.partition(".")[0], "ideal")
    cases = measured_cases(run)[id]
    found = tally(run, cases, RUNS, worst_point)
    missed, passed = found.runs - found.covered, max(found.under, found.over)
    if 100 * missed > MOST_MISSED * found.runs or 100 * passed > MOST_PASSED * found.runs:
        return tally(run, cases, MORE_RUNS, worst_point)
    return found


def _both_displays(id: str) -> list[Tally]:
    return [_tally(id, worst_point) for worst_point in (False, True)]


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
            else:
                print(f"| `{id}` | no interval | | |", flush=True)
    for name, shares, target in (
        ("not covered", missed, MOST_MISSED),
        ("passed just outside a limit", passed, MOST_PASSED),
    ):
        worst = max(shares, key=shares.__getitem__)
        yield Figure(f"runs {name}", shares[worst], target, "%", worst)
