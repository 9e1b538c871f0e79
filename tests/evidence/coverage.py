"""Simulated runs of a meter with known errors, to see how often an interval holds the true value."""

from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np
from scipy.special import ndtri

from pytest_display.judging.evaluate import evaluate
from pytest_display.metrics.colorimetry import xy, xyz_from_xy
from tests.evidence.recordings import relit, served_rows, with_sweeps

METER = {
    "accuracy_percent": 2,
    "accuracy_xy": 0.0015,
    "repeatability_percent": 0.2,
    "repeatability_xy": 0.0004,
}
DISPLAYS = ("nearly perfect", "one worst point")
RUNS_A_DISPLAY = 5
MOST_MISSED, MOST_PASSED = 7, 3


@dataclass
class Tally:
    runs: int = 0
    covered: int = 0
    under: int = 0
    """The interval ends below the true value: a guard band would pass it just over a highest limit."""
    over: int = 0

    @property
    def missed(self):
        return 100 * (self.runs - self.covered) / (self.runs or 1)

    @property
    def passed(self):
        return 100 * max(self.under, self.over) / (self.runs or 1)


def common_errors(runs, random):
    """Of x, y and scale. One from each slice of the distribution, so that chance moves a tally less."""
    slices = random.permuted(np.tile(np.arange(runs), (3, 1)), axis=1).T
    sizes = [METER["accuracy_xy"] / 2] * 2 + [METER["accuracy_percent"] / 200]
    return iter(ndtri((slices + random.random((runs, 3))) / runs) * sizes)


def as_read(sweep, common, random):
    """By a meter that is as it is declared: errors common to all its readings, and noise on each."""
    noise = [METER["repeatability_xy"] / 2] * 2 + [METER["repeatability_percent"] / 200]
    errors, lit = common + random.normal(0, noise, (len(sweep), 3)), sweep.xyz[:, 1:2] > 0
    xyz = xyz_from_xy(xy(sweep.xyz) + errors[:, :2], sweep.xyz[:, 1] * (1 + errors[:, 2]))
    return relit(sweep, np.where(lit, xyz, sweep.xyz))


def tally(run, cases, sizes, displays):
    """A few hundred runs miss a target by chance one time in five. Then the next size is taken, anew."""
    for runs in sizes:
        found = _tally(run, cases, runs, cycle(displays))
        if found.missed <= MOST_MISSED and found.passed <= MOST_PASSED:
            break
    return found


def _tally(run, cases, runs, displays):
    """A worst point is one reading that the test takes, anywhere, made dimmer and redder."""
    random, found = np.random.default_rng([7, runs]), Tally()
    common = common_errors(runs, random)
    for _ in range(runs // RUNS_A_DISPLAY):
        case = cases[random.integers(len(cases))]
        result = run.results[case.key]
        (whole,) = run.inputs.dataset.sweeps
        true = whole.rows(served_rows(result))
        true = true if result.spectral else replace(true, spectra=None)
        if next(displays) == "one worst point":
            places = np.column_stack([true.rgb, true.pos_x, true.pos_y, true.theta, true.phi, true.area])
            places = np.column_stack([np.nan_to_num(places), np.nan_to_num(true.time_s, nan=-1)])
            worst = (places == places[random.integers(len(true))]).all(axis=1, keepdims=True)
            true = relit(true, np.where(worst, true.xyz * (0.985, 0.97, 0.96), true.xyz))
        truth = evaluate(case, with_sweeps(run.inputs, true)).figures()
        # The value, or each number of a matrix; for a test without one, its details.
        names = [name for name in truth if name.partition(".")[0] == "value"] or list(truth)
        for _ in range(RUNS_A_DISPLAY):
            read = evaluate(case, with_sweeps(run.inputs, as_read(true, next(common), random), meter=METER))
            figures = read.figures()
            if known := [name for name in names if name in read.uncertainty]:
                name = known[random.integers(len(known))]
                value, spread, slack = figures[name], read.uncertainty[name], 1e-9 * abs(truth[name]) + 1e-12
                low, high = read.intervals.get(name, (value - spread, value + spread))
                found.runs += 1
                found.under += high < truth[name] - slack
                found.over += low > truth[name] + slack
                found.covered += low - slack <= truth[name] <= high + slack
    return found
