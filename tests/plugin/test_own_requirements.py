import pytest

from tests.harness import write_display
from tests.iso12646.ideal import grey

HEAD = """
import pytest
from pytest_display import Stimulus, at_least, requirement
WHITE = Stimulus((255, 255, 255))
"""
PEAK = """
@requirement("house.level", unit="cd/m²", limit=at_least(50), needs=lambda code: [Stimulus((code,) * 3)])
@pytest.mark.parametrize("code", [255, 127])
def test_level(readings, code, judge):
    judge(readings.luminance(Stimulus((code,) * 3)))
"""


@pytest.fixture
def own(run, tmp_path):
    def start(body, *options, rows=None):
        write_display(tmp_path, rows or [grey(255), grey(127)])
        # The module's name must differ from those of earlier runs in this process.
        (path := tmp_path / f"test_{tmp_path.name}.py").write_text(HEAD + body, encoding="utf-8")
        return run("--display=dut.yaml", "--display-only=house", path.name, *options)

    return start


def statuses(done):
    return [result["status"] for result in done.json["results"]]


@pytest.mark.parametrize("options", [(), ("--instrument=sim",)])
def test_they_bind_and_are_planned_like_ours(own, options):
    done = own(PEAK, *options)
    assert (done.code, statuses(done), done.json["simulated"]) == (1, ["pass", "fail"], bool(options))


def test_one_that_lacks_its_readings_leaves_the_run_incomplete(own):
    done = own(PEAK, rows=[grey(30)])
    assert (done.code, statuses(done)) == (5, ["not-measured"] * 2)
    assert "1 is of a colour" in done.text


def test_a_limits_file_can_name_them(own, tmp_path):
    (tmp_path / "limits.yaml").write_text("- {requirement: house.level, where: {code: 255}, max: 100}")
    assert statuses(own(PEAK, "--display-limits=limits.yaml")) == ["fail", "fail"]
    (tmp_path / "limits.yaml").write_text("- {requirement: house.levle, max: 100}")
    done = own(PEAK, "--display-limits=limits.yaml")
    assert (done.code, "Did you mean house.level" in done.text) == (4, True)


@pytest.mark.parametrize(
    ("rows", "expected"), [([grey(255)], (0, ["pass"])), ([grey(127)], (5, ["not-measured"]))]
)
def test_a_users_fixture_can_take_the_readings(own, rows, expected):
    body = """
@pytest.fixture
def peak(readings):
    return readings.luminance(WHITE)

@requirement("house.peak", limit=at_least(50))
def test_peak(peak, judge):
    judge(peak)
"""
    done = own(body, rows=rows)
    assert (done.code, statuses(done)) == expected


@pytest.mark.parametrize(
    ("mark", "line", "expected"),
    [
        ("", "1 / 0", (2, ["error"])),
        ("", "pytest.skip('no')", (5, ["not-measured"])),
        ("@pytest.mark.skip", "judge(1)", (5, ["not-measured"])),
    ],
)
def test_one_that_breaks_or_is_skipped_never_passes(own, mark, line, expected):
    done = own(f"{mark}\n@requirement('house.a')\ndef test_a(judge):\n    {line}\n")
    assert (done.code, statuses(done)) == expected


def test_without_a_display_they_skip(run, tmp_path):
    (tmp_path / "test_no_display.py").write_text(HEAD + PEAK, encoding="utf-8")
    done = run("-rs")
    assert (done.code, "needs --display" in done.text) == (0, True)
