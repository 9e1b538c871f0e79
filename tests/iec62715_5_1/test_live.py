import json
import math
from itertools import groupby

import pytest

from pytest_display import InputError
from tests.harness import judge_file, result_of, simulate, write_display
from tests.iec62715_5_1.ideal import ID, detail

CURVED = {"bend": {"shape": "concave", "radius_mm": 800}}


def run(folder, presets="", claim=None, only=(), **sections):
    """The record, and the readings in the order taken."""
    path = write_display(folder, standards={ID: claim or {}}, **sections)
    record = judge_file(path, folder, only=only, instrument=f"sim:{presets}")
    lines = map(json.loads, (folder / "readings.jsonl").read_text("utf-8").splitlines())
    return record, [line for line in lines if "rgb" in line and line.get("phase") != "check"]


@pytest.fixture(
    scope="module", params=[{}, {"bit_depth": 10, "range": "narrow"}], ids=["8-full", "10-narrow"]
)
def whole_run(request, tmp_path_factory):
    return run(tmp_path_factory.mktemp("run"), display=request.param)


def test_the_default_panel_gives_all_18_a_result(whole_run):
    record, _ = whole_run
    assert (record.verdicts[ID], record.exit_code) == ("complete", 0)
    assert {result.status for result in record.results} == {"pass", "reported"}
    assert len({result.requirement for result in record.results}) == 18


def test_the_simulated_reflectance_comes_back(whole_run):
    record, _ = whole_run
    diffuse, directed = (
        result_of(record, f"{ID}.{light}-reflectance", colour="black") for light in ("diffuse", "directed")
    )
    assert [diffuse.value, directed.value] == pytest.approx([0.04, 0.005], rel=2e-3)
    veil = (0.04 * 300 + 0.005 * 200) / math.pi
    office = result_of(record, f"{ID}.ambient-contrast", scene="office")
    assert office.value == pytest.approx((99.8 + veil) / (0.02 + veil), rel=5e-3)


def test_each_arrangement_of_lamp_and_standard_is_made_once(whole_run):
    _, readings = whole_run
    states = [state for state, _ in groupby((each.get("light"), each.get("target")) for each in readings)]
    lit = [state for state in states if state[0]]
    assert len(lit) == len(set(lit)) == 6
    assert len([light for light, _ in groupby(light for light, _ in lit)]) == 3


@pytest.mark.parametrize("axis", ["vertical", "horizontal"])
@pytest.mark.parametrize(("shape", "sign"), [("convex", 1), ("concave", -1)])
def test_a_bent_panel_is_even_only_if_it_is_turned(tmp_path, axis, shape, sign):
    panel = {"presets": ["ideal"], "angle_falloff": 0.5, "bend_radius_mm": sign * 400, "bend_axis": axis}

    def uniformity(claim):
        record = simulate(tmp_path, only=f"{ID}.luminance-uniformity", standards={ID: claim}, simulator=panel)
        return result_of(record, f"{ID}.luminance-uniformity").value

    off_normal = 0.4 * (597 if axis == "vertical" else 336) / 400
    assert uniformity({}) == pytest.approx(100 * (1 - 0.5 ** (2 * math.sin(off_normal) ** 2)))
    assert uniformity({"bend": {"shape": shape, "radius_mm": 400, "axis": axis}}) == pytest.approx(
        0, abs=1e-6
    )


def test_a_curved_oled_with_its_surface(tmp_path):
    record, _ = run(tmp_path, "flex-curved-oled", CURVED | {"gamut_surface": True})
    assert record.verdicts[ID] == "complete"
    assert result_of(record, f"{ID}.contrast").lower_bound
    gamut = result_of(record, f"{ID}.gamut-volume", scene="dark")
    assert (detail(gamut, "IDMS colours"), detail(gamut, "IDMS coverage of P3") > 99) == (602, True)


@pytest.mark.parametrize("monochrome", [False, True])
def test_e_paper_is_never_read_in_the_dark(tmp_path, monochrome):
    record, readings = run(tmp_path, "flex-e-paper", {"reflective": True, "monochrome": monochrome})
    assert (record.verdicts[ID], record.exit_code) == ("complete", 0)
    assert all(each.get("light") for each in readings)
    office = result_of(record, f"{ID}.ambient-contrast", scene="office")
    assert office.value == pytest.approx(1 + 0.35 * 500 / (0.045 * 300 + 0.025 * 200), rel=2e-3)


def test_cross_talk_of_the_simulated_panel(tmp_path):
    record, _ = run(tmp_path, "ideal", only=f"{ID}.cross-talk", simulator={"cross_talk": 0.04})
    grey = (117 / 255) ** 2.4
    found = [result_of(record, f"{ID}.cross-talk", colour=colour).value for colour in ("white", "black")]
    assert found == pytest.approx([4 * (1 - grey), 4 * grey])


def test_room_light_is_taken_out_of_every_result(tmp_path):
    record, _ = run(tmp_path, "ideal", simulator={"room_light": 0.3})
    assert record.verdicts[ID] == "complete"
    assert result_of(record, f"{ID}.contrast").value == pytest.approx(5000, rel=1e-3)
    assert result_of(record, f"{ID}.diffuse-reflectance", colour="black").value == pytest.approx(
        0.04, rel=1e-3
    )


def test_a_drifting_panel_leaves_the_run_incomplete(tmp_path):
    record, _ = run(tmp_path, simulator={"drift": 1, "on_for_min": 0, "warm_up_excess": 0})
    assert result_of(record, f"{ID}.stability").status == "fail"
    assert (record.verdicts[ID], record.exit_code) == ("incomplete", 2)


def test_a_misspelt_illuminant_stops_the_run_before_any_reading(tmp_path):
    with pytest.raises(InputError, match="D66"):
        run(tmp_path, claim={"scenes": {"shop": {"diffuse_lx": 500, "illuminant": "D66"}}})
    assert not (tmp_path / "readings.jsonl").exists()


def test_an_empty_survey_evaluates_nothing(tmp_path):
    record = judge_file(write_display(tmp_path), only=f"{ID}.*")
    assert {result.status for result in record.results} == {"not-measured"}


def test_the_command(pytester):
    write_display(pytester.path, standards={ID: CURVED})
    outcome = pytester.runpytest_subprocess("--display=dut.yaml", "--instrument=sim:flex-curved-oled")
    assert outcome.ret == 0
    (report,) = pytester.path.glob("display-runs/*/report.html")
    assert "Gamut: daylight" in report.read_text("utf-8")


def test_spectra_on_different_grids_are_resampled(tmp_path):
    only, panel = f"{ID}.ambient-contrast", {"reflectance_slope": 0.3}
    record, _ = run(tmp_path, "ideal", only=only, simulator=panel)
    lines = [json.loads(line) for line in (tmp_path / "readings.jsonl").read_text("utf-8").splitlines()]
    for spectrum in (line["spectrum"] for line in lines if line.get("target")):
        spectrum |= {"nm": {"first": 400, "last": 720}, "values": spectrum["values"][4:69:2]}
    (tmp_path / "coarse.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines), "utf-8")
    again = judge_file(write_display(tmp_path, data=["coarse.jsonl"], standards={ID: {}}), only=only)
    live, replayed = (result_of(each, only, scene="office") for each in (record, again))
    assert (replayed.value, replayed.notes) == (pytest.approx(live.value, rel=1e-4), live.notes)


@pytest.mark.parametrize(
    ("presets", "claim", "panel"),
    [
        ("flex-curved-oled", CURVED, {"room_light": 0.05}),
        ("flex-e-paper", {"reflective": True}, {"spectral": False}),
    ],
)
def test_every_result_has_its_uncertainty_from_one_batch(tmp_path, monkeypatch, presets, claim, panel):
    monkeypatch.setattr("pytest_display.judging.uncertainty.one_by_one", None)
    meter = {
        "accuracy_percent": 2,
        "accuracy_xy": 0.002,
        "repeatability_percent": 0.2,
        "repeatability_xy": 2e-4,
    }
    claim = claim | {"monochrome": presets == "flex-e-paper"}
    record, _ = run(tmp_path, presets, claim, meter=meter, simulator=panel)
    measured = [r for r in record.results if r.value is not None and r.requirement != f"{ID}.geometry"]
    assert not [r.name for r in record.results if r.status == "error"]
    assert measured
    assert [r.name for r in measured if not any(u > 0 for u in r.uncertainty.values())] == []
