import math

import pytest

from tests.harness import judge_tables, result_of, simulate
from tests.iso12646.ideal import METER, grey

ID = "iso12646.instrument"
CLAIM = {"standards": {"iso12646": {}}, "only": ID}
# The diameter that holds 150 pixels of 597 × 336 mm at 3840 × 2160.
FIELD_MM = 2 * math.sqrt(150 * 597 * 336 / (3840 * 2160) / math.pi)


def judged(folder, *tables, dark=True, attested=None, **meter):
    sections = {"meter": METER | meter, "room": {"dark": dark}, "attested": attested}
    return result_of(judge_tables(folder, *tables, **CLAIM, **sections), ID)


@pytest.mark.parametrize(
    ("key", "inside", "outside", "others"),
    [
        ("half_angle_deg", 5, 5.01, {}),
        ("field_mm", 4, 3.99, {}),
        ("field_mm", FIELD_MM + 0.001, FIELD_MM - 0.001, {"contact": False}),
        ("accuracy_xy", 0.002, 0.0021, {}),
        ("repeatability_uv", 0.00099, 0.001, {}),
        ("repeatability_xy", 0.00099, 0.001, {"kind": "colorimeter"}),
        ("repeatability_percent", 0.499, 0.5, {}),
        ("wavelengths_nm", [400, 720], [401, 720], {}),
        ("wavelengths_nm", [400, 720], [400, 719], {}),
        ("wavelength_uncertainty_nm", 0.99, 1, {}),
        ("bandwidth_nm", 10, 10.1, {}),
        ("polarisation_percent", 5, 5.1, {}),
        ("polarisation_xy", 0.002, 0.0021, {}),
    ],
)
def test_each_shall_on_both_sides(tmp_path, key, inside, outside, others):
    assert judged(tmp_path, **others, **{key: inside}).status == "pass"
    assert judged(tmp_path, **others, **{key: outside}).status == "fail"


@pytest.mark.parametrize(
    ("key", "inside", "outside"),
    [("half_angle_deg", 2.5, 2.51), ("wavelength_uncertainty_nm", 0.49, 0.5), ("bandwidth_nm", 5, 5.1)],
)
def test_a_missed_should_is_a_deviation(tmp_path, key, inside, outside):
    assert not judged(tmp_path, **{key: inside}).deviations
    result = judged(tmp_path, **{key: outside})
    assert (result.status, len(result.deviations)) == ("pass", 1)


def test_what_is_not_declared_does_not_pass_until_it_is_attested(tmp_path):
    result = judged(tmp_path, bandwidth_nm=None)
    assert result.status == "not-measured"
    assert "bandwidth" in result.finding
    assert judged(tmp_path, bandwidth_nm=None, attested={ID: "pass"}).attested


def test_attesting_does_not_hide_a_declared_miss(tmp_path):
    assert judged(tmp_path, dark=False, attested={ID: "pass"}).status == "fail"


def test_measured_polarisation_replaces_the_declared(tmp_path):
    rows = [grey(255, 1.1 if roll == 60 else 1, phase=f"roll-{roll}") for roll in range(0, 150, 30)]
    result = judged(tmp_path, rows)
    assert (result.status, result.checks[-2].value) == ("fail", pytest.approx(100 * (1.1 / 1.02 - 1)))


@pytest.mark.parametrize(
    ("fault", "status"), [({}, "pass"), ({"noise_percent": 1}, "fail"), ({"polarisation": 0.1}, "fail")]
)
def test_the_bench_can_measure_the_meter(tmp_path, fault, status):
    sections = {"standards": {"iso12646": {"check_meter": True}}, "simulator": fault, "meter": METER}
    assert result_of(simulate(tmp_path, only=ID, **sections), ID).status == status


@pytest.mark.parametrize(
    ("key", "good", "bad"),
    [
        ("repeatability_uv", 0.0005, 0.001),
        ("polarisation_percent", 5, 5.1),
        ("polarisation_xy", 0.002, 0.0021),
        ("wavelength_uncertainty_nm", 0.9, 1),
    ],
)
def test_an_attestation_hides_no_declared_miss_of_a_meter_of_no_kind(tmp_path, key, good, bad):
    keys = {"standards": {"iso12646": {}}, "attested": {"iso12646.instrument": "pass"}}
    found = [judge_tables(tmp_path, only="iso12646.instrument", meter={key: n}, **keys) for n in (good, bad)]
    assert [each.exit_code for each in found] == [0, 2]


@pytest.mark.parametrize(("swing", "status"), [(0.049, "pass"), (0.051, "fail")])
def test_part_of_the_azimuths_can_show_polarisation(tmp_path, swing, status):
    rows = [grey(255, 1 + swing * (-1) ** n, phase=f"roll-{30 * n}") for n in range(3)]
    assert judged(tmp_path, rows).status == status
    assert judged(tmp_path, rows, polarisation_percent=None).status == status.replace("pass", "not-measured")


@pytest.mark.parametrize(
    ("gains", "status"),
    # Two readings 2 d apart give ten a standard deviation of at least d √(2 / 9).
    [([0.9948, 1.0052], "pass"), ([0.9946, 1.0054], "fail"), ([1] * 10 + [1.01], "fail")],
)
def test_every_repeat_counts_and_a_few_can_show_a_miss(tmp_path, gains, status):
    rows = [grey(255, gain, phase=f"repeat-{n}") for n, gain in enumerate(gains, 1)]
    assert judged(tmp_path, rows).status == status


@pytest.mark.parametrize(("xy", "status"), [(0.002, "pass"), (0.0022, "fail")])
def test_a_repeatability_in_xy_can_rule_out_that_in_uv(tmp_path, xy, status):
    meter = {"repeatability_uv": None, "repeatability_xy": xy}
    assert judged(tmp_path, attested={ID: "pass"}, **meter).status == status


def test_a_meter_at_a_distance_needs_no_field_of_4_mm(tmp_path):
    assert judged(tmp_path, contact=None, distance_mm=500, field_mm=3).status == "pass"
