"""A quick, seeded form of the benchmark ``coverage``."""

import pytest

from tests.evidence.coverage import DISPLAYS, tally
from tests.evidence.recordings import STANDARDS, measured_cases, passing


@pytest.mark.parametrize("standard", STANDARDS)
def test_intervals_hold_the_true_value_and_a_guard_band_holds_back_a_miss(standard):
    run = passing(standard)
    by_id = measured_cases(run)
    # Each requirement weighs the same, however many cases it has.
    cases = [cases[at % len(cases)] for cases in by_id.values() for at in range(0, 40, 7)]
    found = tally(run, cases, (1800,), DISPLAYS)
    assert found.runs > 100
    assert found.missed <= 7
    assert found.passed <= 3
