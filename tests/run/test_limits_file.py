import pytest

from pytest_display.formats.results import read_results, results_text, to_json
from pytest_display.model.errors import InputError
from tests.harness import judge_file, judge_tables, result_of, write_display
from tests.iso12646.ideal import SET_UP, cone, grey, grid, log

TONE, GAMMA, WHITE = "iso12646.tone-uniformity", "iso12646.delta-gamma", "iso12646.calibration"
CLAIM = {"standards": {"iso12646": {}}}


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"requirement": "iso12646.tonalty", "max": 1}, "Did you mean iso12646.tonality"),
        ({"requirement": TONE, "where": {"level": "gray"}, "max": 1}, r"\[1\].where: .* Did you mean grey"),
        ({"requirement": TONE, "where": {"levl": "grey"}, "max": 1}, "Did you mean level"),
        ({"requirement": TONE}, "limits nothing"),
        ({"requirement": TONE, "min": 2, "max": 1}, "min is above max"),
        ({"requirement": TONE, "max": "nan"}, "max: 'nan' does not fit"),
        ({"requirement": TONE, "maxx": 1}, "Did you mean max"),
        ({"requirement": TONE, "grade": "A", "max": 50, "source": "me"}, "is not by grade"),
    ],
)
def test_an_entry_that_bounds_nothing_is_an_error(tmp_path, entry, message):
    with pytest.raises(InputError, match=message):
        judge_tables(tmp_path, grid(), limits=[entry], **CLAIM)


def test_a_part_that_the_result_lacks_is_an_error(tmp_path):
    record = judge_tables(
        tmp_path, [grey(255)], limits=[{"requirement": WHITE, "part": "z", "max": 1}], only=WHITE
    )
    assert (record.exit_code, "the part 'z'" in record.problems[0]) == (4, True)


def test_a_loose_limit_earns_no_class_and_a_tight_one_takes_none_away(tmp_path):
    def outcome(faults, most):
        limits = [{"requirement": GAMMA, "max": most}]
        record = judge_tables(tmp_path, cone(faults), log(), grid(), limits=limits, **CLAIM, **SET_UP)
        return record.verdicts["iso12646"], record.exit_code

    assert outcome({(127, 10, 0): 1.2}, 50) == ("class B", 0)
    assert outcome({(127, 10, 0): 1.05}, 2) == ("class A", 1)


@pytest.mark.parametrize(
    ("gain", "most", "verdict"), [(1.2, 50, "class B"), (1.05, 2, "class B"), (1.05, 6, "class A")]
)
def test_a_grades_own_figure_can_be_tightened_but_not_loosened(tmp_path, gain, most, verdict):
    limits = [{"requirement": GAMMA, "grade": "A", "max": most, "source": "me"}]
    record = judge_tables(
        tmp_path, cone({(127, 10, 0): gain}), log(), grid(), limits=limits, **CLAIM, **SET_UP
    )
    assert record.verdicts["iso12646"] == verdict
    assert any("cannot loosen" in text for text in record.warnings) == (most == 50)


def test_a_limit_without_its_reading_is_incomplete(tmp_path):
    assert judge_tables(tmp_path, [grey(255)], limits=[{"requirement": TONE, "max": 9}]).exit_code == 5


@pytest.fixture
def against_baseline(tmp_path):
    baseline = tmp_path / "results.json"
    baseline.write_text(results_text(judge_tables(tmp_path, grid(), only=[WHITE, TONE])), encoding="utf-8")
    (tmp_path / "limits.yaml").write_text(f"- {{requirement: {WHITE}, drift: 2}}")

    def judge(rows, **sections):
        path = write_display(tmp_path, rows, **sections)
        return judge_file(path, only=[WHITE, TONE], limits=tmp_path / "limits.yaml", baseline=baseline)

    return judge


def test_regression(against_baseline):
    assert against_baseline(grid({(255, 0.5, 0.5): 1.01})).exit_code == 0
    moved = against_baseline(grid({(255, 0.5, 0.5): 1.02}))
    assert (moved.exit_code, result_of(moved, WHITE).own_limits[0].value) == (1, pytest.approx(3.2))
    assert against_baseline([grey(255)]).exit_code == 5


def test_a_baseline_of_another_model_or_a_newer_format(against_baseline, tmp_path):
    with pytest.raises(InputError, match="the baseline is of the model 'Test 27'"):
        against_baseline(grid(), display={"model": "Other"})
    (tmp_path / "results.json").write_text('{"format": 2}')
    with pytest.raises(InputError, match="format 2 is newer"):
        against_baseline(grid())


def test_results_come_back_whole(tmp_path):
    record = judge_tables(tmp_path, cone(), grid(), log(), **CLAIM, **SET_UP)
    (tmp_path / "results.json").write_text(results_text(record), encoding="utf-8")
    assert to_json(read_results(tmp_path)) == to_json(record)


def test_a_drift_alone_needs_a_baseline(tmp_path):
    def exit_code(**entry):
        return judge_tables(tmp_path, grid(), limits=[{"requirement": WHITE, **entry}], only=WHITE).exit_code

    assert (exit_code(drift=1), exit_code(drift=1, min=100)) == (5, 0)
