"""Delay, noise, pixel defects, and the operator's forms."""

import numpy as np
import pytest

from conformance.ebu3325 import typed
from pytest_display import InputError

from .recordings import STUDIO, grades_met, judged, result

MS = np.arange(-10, 70, 0.05)
PULSE = 0.7 * ((MS >= 0) & (MS < 0.16))
LIGHT = np.interp(MS, [20, 26, 40, 46], [0.1, 1.1, 1.1, 0.1])
BANDS = [31.5, 63, 125, 250, 500, 1000, 2000, 4000, 8000]
NR_20 = dict(zip(BANDS, [69.0, 51.3, 39.4, 30.6, 24.3, 20, 16.8, 14.4, 12.6], strict=True))
KINDS = ["lit", "dark", "sub_pixel", "clusters", "sub_pixel_clusters"]
CLASSES = {"I": [0] * 5, "II": [2, 2, 5, 0, 2], "III": [5, 15, 50, 0, 5], "IV": [50, 150, 500, 5, 50]}


def delay(folder, *columns, head="TIME,CH1,CH2", separator=",", **entry):
    lines = [separator.join(f"{cell:.7f}" for cell in cells) for cells in zip(*columns, strict=True)]
    text = "\n".join([head, *lines])
    (folder / "trace.csv").write_text(text.replace(".", ",") if separator == ";" else text, encoding="utf-8")
    return judged(folder, "delay", claim={"delay": [{"trace": "trace.csv", **entry}]})


@pytest.mark.parametrize(
    ("columns", "keys"),
    [
        ((MS / 1000, PULSE, LIGHT), {}),
        ((MS / 1000, PULSE, -LIGHT), {"head": "Model,Scope\n\nx-axis,1,2\nsecond,Volt,Volt"}),
        ((MS, PULSE, LIGHT), {"head": "Time;Channel A;Channel B\n(ms);(V);(V)", "separator": ";"}),
        ((MS * 1000, LIGHT, PULSE), {"head": "time_us,light,video", "columns": [1, 3, 2]}),
        ((MS / 1000, PULSE, LIGHT + 2 * np.isclose(MS, 5)), {}),
    ],
)
def test_delay_runs_to_half_of_the_light_less_the_converter(tmp_path, columns, keys):
    (found,) = delay(tmp_path, *columns, converter_ms=2, **keys).results
    assert (found.status, found.value) == ("reported", pytest.approx(21, abs=0.05))


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ((MS / 1000, PULSE, LIGHT * 0), "the light has no edge"),
        ((MS / 1000, np.random.default_rng(0).normal(size=len(MS)), LIGHT), "the signal has no edge"),
        ((MS / 1000, LIGHT, PULSE), "columns: [1, 3, 2]"),
        ((MS, PULSE, LIGHT), "time (ms)"),
        ((MS / 1000, PULSE), "2 columns"),
        ((LIGHT, PULSE, MS), "do not rise"),
    ],
)
def test_a_trace_that_will_not_do_is_a_bad_file(tmp_path, columns, words):
    record = delay(tmp_path, *columns)
    assert (record.exit_code, record.results[0].value) == (4, None)
    assert "trace.csv" in record.problems[0]
    assert words in record.problems[0]


def test_the_longest_entered_delay_is_the_value(tmp_path):
    entries = [{"format": "1080i", "ms": 30, "converter_ms": 8}, {"format": "720p", "place": "top", "ms": 25}]
    found = result(tmp_path, "delay", claim={"delay": entries})
    assert (found.value, found.at) == (25, "720p top")


@pytest.mark.parametrize("band", BANDS)
def test_one_band_on_the_curve_of_nr_20_sets_the_rating(tmp_path, band):
    quiet = {each: level - 10 for each, level in NR_20.items()}
    found = result(tmp_path, "noise", claim={"noise": {"front": quiet, "rear": quiet | {band: NR_20[band]}}})
    assert (found.status, found.value, found.at) == (
        "reported",
        pytest.approx(20, abs=0.05),
        f"rear, {band} Hz",
    )


def test_a_missing_band_gives_an_indicative_lower_bound(tmp_path):
    found = result(tmp_path, "noise", claim={"noise": {"front": {band: NR_20[band] for band in BANDS[1:]}}})
    assert (found.status, found.lower_bound) == ("indicative", True)
    assert "31.5 Hz" in found.finding


@pytest.mark.parametrize("name", CLASSES)
def test_each_side_of_each_pixel_class(tmp_path, name):
    def class_of(counts):
        claim = {"pixel_defects": dict(zip(KINDS, counts, strict=True))}
        return result(
            tmp_path, "pixel-defects", claim=claim, display=STUDIO | {"resolution": [2000, 1000]}
        ).value

    order, most = [*CLASSES, "none"], [2 * count for count in CLASSES[name]]
    assert class_of(most) == name
    for kind in range(5):
        assert order.index(class_of([n + (at == kind) for at, n in enumerate(most)])) > order.index(name)


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ({"noise": {"front": {100: 20}}}, "100 Hz is not a band"),
        ({"noise": {"front": {}}}, "level in dB"),
        ({"pixel_defects": {"lit": 0}}, "dark: this is required"),
        ({"delay": [{"format": "720p"}]}, "either ms or trace"),
        ({"delay": [{"ms": 3, "converter_ms": 4}]}, "more than ms"),
        ({"grade": 4}, "grade"),
    ],
)
def test_a_bad_claim_is_refused(tmp_path, claim, words):
    with pytest.raises(InputError, match=words):
        judged(tmp_path, "noise", claim=claim)


def test_typed_figures():
    assert [(each.name, each.ms) for each in typed.delays("720p top: 8,5 ms; 12")] == [
        ("720p top", 8.5),
        ("delay", 12),
    ]
    assert typed.noise("- 30, 20, 1 1 1 1 1 -2")["position 1"] == dict(
        zip(BANDS[1:], [30, 20, 1, 1, 1, 1, 1, -2], strict=True)
    )
    assert typed.pixel_defects("1, 2, 3, 0, 4").sub_pixel_clusters == 4


@pytest.mark.parametrize("parse", [typed.delays, typed.noise, typed.pixel_defects, typed.interfaces])
@pytest.mark.parametrize("text", ["", "nan", "top: -4", "1 2 3", ";", "- - - - - - - - -"])
def test_typed_slips_are_asked_again(parse, text):
    with pytest.raises(ValueError, match=r"give|not a number"):
        parse(text)


@pytest.mark.parametrize(
    ("attested", "status"),
    [
        ({}, "not-measured"),
        ({"": "pass"}, "pass"),
        ({"": "fail"}, "fail"),
        ({"/720p-quality": "pass"}, "not-measured"),
        ({"/720p-quality": "pass", "/720p-whole-picture": "pass", "/720p-overscan-mode": "fail"}, "pass"),
        ({"": "pass", "/720p-quality": "fail"}, "fail"),
    ],
)
def test_a_form_is_attested_as_a_whole_or_by_line(tmp_path, attested, status):
    attested = {f"ebu3325.scaling{line}": said for line, said in attested.items()}
    found = result(tmp_path, "scaling", claim={"formats": ["720p"]}, attested=attested)
    assert (found.status, found.binding) == (status, False)


@pytest.mark.parametrize(
    ("section", "key", "inside", "outside"),
    [
        ("room", "illuminance_lx", 0.99, 1),
        ("room", "warm_up_min", 30, 29),
        ("meter", "traceable", True, False),
    ],
)
def test_a_declared_condition_outweighs_an_attestation(tmp_path, section, key, inside, outside):
    attested = {"ebu3325.conditions": "pass"}
    found = [
        result(tmp_path, "conditions", attested=attested, **{section: {key: v}}) for v in (inside, outside)
    ]
    assert [(each.status, each.binding) for each in found] == [("pass", True), ("fail", True)]


@pytest.mark.parametrize(("mm", "deviations"), [(1079, 1), (1080, 0), (1440, 0), (1441, 1)])
def test_the_distance_of_the_meter_is_a_should(tmp_path, mm, deviations):
    keys = {"meter": {"distance_mm": mm, "traceable": True}, "room": {"dark": True, "warm_up_min": 30}}
    found = result(tmp_path, "conditions", **keys)
    assert (found.status, len(found.deviations)) == ("pass", deviations)


@pytest.mark.parametrize(
    ("counts", "met"),
    [
        ({}, [True, True, True]),
        ({"dark": 1}, [False, False, None]),
        ({"dark": 4, "central": 0}, [False, False, True]),
        ({"dark": 5, "central": 0}, [False, False, False]),
        ({"dark": 1, "central": 1}, [False, False, False]),
        ({"sub_pixel_clusters": 1, "central": 0}, [False, False, False]),
    ],
)
def test_the_defects_that_each_grade_allows(tmp_path, counts, met):
    found = result(tmp_path, "pixel-defects", claim={"pixel_defects": dict.fromkeys(KINDS, 0) | counts})
    assert list(grades_met(found).values()) == met
