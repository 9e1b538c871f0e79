"""A quick, seeded form of the benchmark ``coverage``."""

import pytest

from tests.evidence.coverage import tally
from tests.evidence.recordings import STANDARDS, measured_cases, passing


@pytest.mark.parametrize("standard", STANDARDS)
def test_intervals_hold_the_true_value_and_a_guard_band_holds_back_a_miss(standard):
    run = passing(standard)
    by_id = measured_cases(run)
    # Each requirement weighs the same, however many cases it has.
    cases = [cases[at % len(cases)] for cases in by_id.values() for at in range(0, 40, 7)]
    found = [tally(run, cases, 100, worst_point) for worst_point in (False, True)]
    runs = sum(each.runs for each in found)
    assert runs > 100
    assert sum(each.covered for each in found) >= 0.93 * runs
    assert max(sum(each.under for each in found), sum(each.over for each in found)) <= 0.03 * runs
