"""What holds for every installed standard, starting from a recording that passes it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pytest_display import Log, Scope, Stimulus
from pytest_display.evidence.selection import select
from pytest_display.judging import uncertainty
from pytest_display.judging.evaluate import evaluate
from pytest_display.model.limits_file import LimitEntry
from pytest_display.model.scope import needs_in, stimuli_in
from tests.evidence.recordings import STANDARDS, measured_cases, passing, relit, with_sweeps

PASSES = ("pass", "reported")
every_standard = pytest.mark.parametrize("standard", STANDARDS)


def draw_case(data, run, fits):
    by_id = {id: [case for case in cases if fits(case)] for id, cases in measured_cases(run).items()}
    return data.draw(st.sampled_from(by_id[data.draw(st.sampled_from([id for id in by_id if by_id[id]]))]))


def scopes_of(case, inputs):
    return [each for each in case.stated(inputs) if isinstance(each, Scope) and each.least != 0]


@every_standard
@given(data=st.data())
def test_without_any_part_of_the_coverage_nothing_passes(standard, data):
    run = passing(standard)
    inputs, (checked,) = run.inputs, run.inputs.sweeps

    def coverage(case):
        needs = [(scope, need) for scope in scopes_of(case, inputs) for need in needs_in(scope)]
        return [(scope, need) for scope, need in needs if isinstance(need, Stimulus | Log)]

    case = draw_case(data, run, coverage)
    scope, need = data.draw(st.sampled_from(coverage(case)))
    # Another way to the same figure would rightly serve in its place.
    assume(not any(not way.stand_in and select(checked.layout, way)[0].whole for way in scope.otherwise))
    gone = select(checked.layout, Scope(need, each=True))[0].points.rows
    assume(len(gone))
    if isinstance(need, Log):
        gone = gone[checked.sweep.time_s[gone] <= max(need.times_s) + 30]
        gone = np.array_split(gone, 2)[data.draw(st.integers(0, 1))]
    left = checked.sweep.rows(np.setdiff1d(np.arange(len(checked.sweep)), gone))
    assert evaluate(case, with_sweeps(inputs, left)).status not in PASSES


@every_standard
@settings(max_examples=2)
@given(seed=st.integers(0, 2**16))
def test_the_order_of_the_rows_changes_nothing(standard, seed):
    run = passing(standard)
    (sweep,) = run.inputs.dataset.sweeps
    shuffled = with_sweeps(run.inputs, sweep.rows(np.random.default_rng(seed).permutation(len(sweep))))
    for case in run.cases:
        before, after = run.results[case.key], evaluate(case, shuffled)
        assert (case.name, after.status) == (case.name, before.status)
        assert after.figures() == pytest.approx(before.figures(), rel=1e-9, abs=1e-9)


def bounded(case, run):
    """The inputs, with a limit of the user's where the standard has none."""
    result, worst = run.results[case.key], case.requirement.worst
    if result.limit:
        return run.inputs
    slack = 0.05 * abs(result.value) + 1e-4
    ends = {"min": result.value - slack} if worst == "lowest" else {"max": result.value + slack}
    return replace(run.inputs, limits=[LimitEntry(requirement=case.requirement.id, **ends)])


def is_on_the_worst(case, run):
    return (
        case.requirement.worst
        and isinstance(run.results[case.key].value, float)
        and scopes_of(case, run.inputs)
    )


def between_the_planned(sweep, row, vary):
    """All that was read from the row's place, as if from a place that no plan has. The row comes first."""
    places = np.column_stack([sweep.pos_x, sweep.pos_y, sweep.theta, sweep.phi])
    others = np.flatnonzero((places == places[row]).all(axis=1) & ~sweep.is_log)
    moved = sweep.rows(np.append(row, others[others != row]))
    if "position" in vary and (sweep.pos_x[row], sweep.pos_y[row]) != (0.5, 0.5):
        return replace(moved, pos_x=0.5 + 0.6 * (moved.pos_x - 0.5), pos_y=0.5 + 0.6 * (moved.pos_y - 0.5))
    return replace(moved, theta=0.77 * moved.theta) if "theta" in vary and sweep.theta[row] else None


def joined(*sweeps):
    names = [name for name, column in vars(sweeps[0]).items() if isinstance(column, np.ndarray)]
    columns = {name: np.concatenate([getattr(each, name) for each in sweeps]) for name in names}
    return replace(sweeps[0], spectra=None, **columns)


@every_standard
@settings(max_examples=30)
@given(data=st.data())
def test_one_bad_reading_anywhere_in_scope_never_passes(standard, data):
    run = passing(standard)
    case = draw_case(data, run, lambda case: is_on_the_worst(case, run))
    inputs, (sweep,) = bounded(case, run), run.inputs.dataset.sweeps
    sweep, scope = replace(sweep, spectra=None), scopes_of(case, run.inputs)[0]
    assume(evaluate(case, with_sweeps(inputs, sweep)).status == "pass")
    row = data.draw(st.sampled_from(select(run.inputs.sweeps[0].layout, scope)[0].points.rows.tolist()))

    def spoilt(sweep, row, gain):
        return relit(sweep, np.where((np.arange(len(sweep)) == row)[:, None], sweep.xyz * gain, sweep.xyz))

    # A reading is clearly bad if half its error, in the place of the good one, is enough to fail.
    gains = data.draw(
        st.permutations([(0.85,) * 3, (1.15,) * 3, (0.5,) * 3, (1.12, 1, 0.8), (1.6, 1, 0.4), (3,) * 3])
    )
    half = (
        gain
        for gain in gains
        if evaluate(case, with_sweeps(inputs, spoilt(sweep, row, np.sqrt(gain)))).status == "fail"
    )
    assume(gain := next(half, None))
    bad, good = spoilt(sweep, row, gain), sweep.rows(np.full(data.draw(st.integers(1, 30)), row))
    other = replace(bad, label="again")
    ways = [(joined(bad, good),), (joined(bad, sweep, sweep),), (sweep, other), (other, sweep, sweep)]
    if moved := between_the_planned(sweep, row, scope.vary):
        ways.append((joined(sweep, spoilt(moved, 0, gain)),))
    for sweeps in ways:
        assert evaluate(case, with_sweeps(inputs, *sweeps)).status not in PASSES


@every_standard
def test_a_limit_on_the_worst_of_many_places_has_every_place_in_scope(standard):
    run = passing(standard)
    for case in (cases[0] for cases in measured_cases(run).values() if cases[0].requirement.worst):
        for scope in scopes_of(case, run.inputs):
            cover = stimuli_in(scope)
            assert len({each.position for each in cover}) < 6 or "position" in scope.vary, case.name
            assert len({(each.theta, each.phi) for each in cover}) < 6 or "theta" in scope.vary, case.name


@every_standard
def test_all_trials_of_uncertainty_run_in_one_call(standard, monkeypatch):
    run, slow = passing(standard), []
    monkeypatch.setattr(
        uncertainty, "one_by_one", lambda _, judge, *rest: slow.append(judge._result.name) or {}
    )
    inputs = with_sweeps(run.inputs, *run.inputs.dataset.sweeps, meter={"accuracy_percent": 2})
    results = [evaluate(cases[-1], inputs) for cases in measured_cases(run).values()]
    assert (slow, any(result.uncertainty for result in results)) == ([], True)
