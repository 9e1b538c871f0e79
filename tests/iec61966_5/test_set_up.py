import numpy as np
import pytest

from tests.harness import judge_tables
from tests.iec61966_5.panel import judged, rows_of

METER = {
    "kind": "spectroradiometer",
    "contact": False,
    "distance_mm": 1400,
    "field_mm": 25,
    "field_angle_deg": 1,
    "repeatability_xy": 0.0005,
    "repeatability_percent": 0.2,
    "accuracy_xy": 0.002,
    "accuracy_percent": 2,
    "wavelengths_nm": [380, 780],
    "wavelength_uncertainty_nm": 0.3,
    "wavelength_step_nm": 2,
    "bandwidth_nm": 4,
}
GOOD = {
    "meter": METER,
    "room": {"dark": True, "warm_up_min": 90},
    "claim": {"rated_mains": True, "mains_variation_percent": 1, "factory_settings": True},
    "display": {"height_mm": 300, "width_mm": 400},
}


def with_change(folder, name, section, key, value, **more):
    sections = GOOD | {section: GOOD[section] | {key: value}}
    for other, keys in more.items():
        sections[other] = sections[other] | keys
    return judged(folder, name, **sections)


@pytest.mark.parametrize(
    ("name", "section", "key", "inside", "outside"),
    [
        ("conditions", "room", "dark", True, False),
        ("conditions", "claim", "rated_mains", True, False),
        ("conditions", "claim", "factory_settings", True, False),
        ("conditions", "meter", "distance_mm", 1200, 1199),
        ("conditions", "meter", "field_mm", 15, 14.9),
        ("conditions", "meter", "field_mm", 45, 45.1),
        ("instrument", "meter", "field_angle_deg", 0.1, 0.09),
        ("instrument", "meter", "field_angle_deg", 2, 2.1),
        ("instrument", "meter", "repeatability_xy", 0.001, 0.0011),
        ("instrument", "meter", "repeatability_percent", 0.5, 0.51),
        ("instrument", "meter", "accuracy_xy", 0.005, 0.0051),
        ("instrument", "meter", "accuracy_percent", 4, 4.1),
        ("instrument", "meter", "wavelengths_nm", [380, 780], [381, 780]),
        ("instrument", "meter", "wavelengths_nm", [360, 830], [380, 779]),
        ("instrument", "meter", "wavelength_uncertainty_nm", 0.49, 0.5),
        ("instrument", "meter", "wavelength_step_nm", 5, 5.1),
        ("instrument", "meter", "bandwidth_nm", 5, 5.1),
    ],
)
def test_each_side_of_a_limit(tmp_path, name, section, key, inside, outside):
    assert with_change(tmp_path, name, section, key, inside).status == "pass"
    missed = with_change(tmp_path, name, section, key, outside)
    assert (missed.status, missed.binding) == ("fail", name == "conditions")
    assert with_change(tmp_path, name, section, key, None).status == "not-measured"


@pytest.mark.parametrize(
    ("section", "key", "inside", "outside"),
    [
        ("room", "warm_up_min", 60, 59),
        ("claim", "mains_variation_percent", 5, 5.1),
        ("display", "resolution", [404, 303], [400, 300]),
    ],
)
def test_a_missed_should_is_a_deviation_unless_strict(tmp_path, section, key, inside, outside):
    assert not with_change(tmp_path, "conditions", section, key, inside).deviations
    missed = with_change(tmp_path, "conditions", section, key, outside)
    assert (missed.status, len(missed.deviations)) == ("pass", 1)
    assert with_change(tmp_path, "conditions", section, key, outside, claim={"strict": True}).status == "fail"


def test_what_excuses_a_check(tmp_path):
    settings = {"settings": {"mode": "cinema"}}
    assert (
        with_change(tmp_path, "conditions", "claim", "factory_settings", False, display=settings).status
        == "pass"
    )
    assert (
        with_change(tmp_path, "conditions", "meter", "distance_mm", 1, meter={"contact": True}).status
        == "pass"
    )
    assert (
        with_change(tmp_path, "instrument", "meter", "bandwidth_nm", 9, meter={"kind": "colorimeter"}).status
        == "pass"
    )


@pytest.mark.parametrize(("field_mm", "status"), [(14.9, "fail"), (15, "pass"), (45, "pass"), (45.1, "fail")])
def test_a_contact_colorimeter_is_held_to_its_field_and_not_to_an_angle(tmp_path, field_mm, status):
    meter = {"kind": "colorimeter", "contact": True, "field_angle_deg": 20}
    assert with_change(tmp_path, "instrument", "meter", "field_mm", field_mm, meter=meter).status == status


def test_missing_temperature_and_humidity_are_said_to_be_missing(tmp_path):
    details = judged(tmp_path, "conditions", **GOOD).details
    assert (details["temperature"].value, details["humidity"].value) == ("missing", "missing")
    assert with_change(tmp_path, "conditions", "room", "humidity_percent", 0).details["humidity"].value == 0
    recorded = judged(tmp_path, "conditions", rows_of([(255, 255, 255)], room_c=21), **GOOD)
    assert recorded.details["temperature"].value == [21, 21]


def spectra(first, last, step):
    nm = np.arange(first, last + 1, step)
    rows = rows_of([(255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)])
    return [
        row | {f"{each} nm": 0.01 * np.exp(-(((each - peak) / 40) ** 2)) for each in nm}
        for row, peak in zip(rows, (620, 540, 460, 540), strict=True)
    ]


@pytest.mark.parametrize("kind", ["colorimeter", "spectroradiometer"])
@pytest.mark.parametrize(
    ("bands", "instrument", "status"),
    [
        ((380, 780, 5), "pass", "reported"),
        ((380, 780, 10), "fail", "reported"),
        ((400, 700, 5), "fail", "reported"),
        ((405, 780, 5), "fail", "indicative"),
        ((380, 695, 5), "fail", "indicative"),
        ((380, 780, 20), "fail", "indicative"),
    ],
)
def test_spectra_are_held_to_their_real_range_and_step(tmp_path, kind, bands, instrument, status):
    meter = METER | {"kind": kind, "wavelengths_nm": None, "wavelength_step_nm": None}
    only, attested = ("iec61966-5.instrument", "iec61966-5.spectra"), {"iec61966-5.instrument": "pass"}
    record = judge_tables(tmp_path, spectra(*bands), only=only, meter=meter, attested=attested)
    assert [result.status for result in record.results] == [instrument, status]
    assert bool(record.results[1].deviations) == ((instrument, status) == ("fail", "reported"))


@pytest.mark.parametrize(("step", "names"), [(5, [380, 385, 390]), (10, [380, "385*", 390])])
def test_interpolated_spectra_are_marked(tmp_path, step, names):
    table = judged(tmp_path, "spectra", spectra(380, 780, step)).exhibits[-1]
    assert ([row[0] for row in table.rows[:3]], "Interpolated" in table.caption) == (names, step == 10)


def test_nothing_is_evaluated_from_nothing(tmp_path):
    assert [each.status for each in judge_tables(tmp_path, only="iec61966-5.*").results] == [
        "not-measured"
    ] * 12


@pytest.mark.parametrize(("angle", "status"), [(1, "pass"), (0.1, "fail")])
def test_an_attestation_hides_no_field_that_follows_from_the_meters_angle(tmp_path, angle, status):
    meter, attested = {"distance_mm": 1400, "field_angle_deg": angle}, {"iec61966-5.conditions": "pass"}
    assert judged(tmp_path, "conditions", meter=meter, attested=attested).status == status


@pytest.mark.parametrize(("seen", "status"), [(0.31, "pass"), (0.33, "fail")])
def test_light_on_the_switched_off_screen_outranks_a_declared_dark_room(tmp_path, seen, status):
    rows = [*rows_of([(255, 255, 255)]), {"rgb": (0, 0, 0), "Y": seen, "setting": "off"}]
    assert judged(tmp_path, "conditions", rows, **GOOD).status == status


@pytest.mark.parametrize(("lamp", "status"), [((1.0985, 1, 0.3558), "reported"), ((1, 1, 0.1), "indicative")])
def test_a_tinted_lamp_is_not_near_illuminant_a(tmp_path, lamp, status):
    lit = {"rgb": (0, 0, 0), "light": "45/0"}
    rows = [
        lit | {"xyz": 4 * np.array(lamp), "setting": "off"},
        lit | {"xyz": 100 * np.array(lamp), "target": "white-standard"},
    ]
    assert judged(tmp_path, "reflection", rows, claim={"white_standard": 1}).status == status


@pytest.mark.parametrize(("step", "status"), [(5, "pass"), (10, "fail")])
def test_beside_spectra_a_contact_colorimeter_is_still_held_to_its_field(tmp_path, step, status):
    meter = METER | {
        "kind": "colorimeter",
        "contact": True,
        "field_angle_deg": 20,
        "wavelength_step_nm": None,
    }
    assert judged(tmp_path, "instrument", spectra(380, 780, step), meter=meter).status == status
