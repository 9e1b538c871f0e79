"""Limits, targets named by option, patch sizes, and live runs."""

from pathlib import Path

import pytest

from pytest_display import InputError, Signal, read_patches
from tests.accuracy.ideal import CUBE, TEN_BITS, greys, judged, rows
from tests.harness import judge_file, result_of, simulate, write_display, write_table

MID = (128, 128, 128)


def gate(folder, table, limits, target="srgb"):
    return judge_file(write_table(folder / "monitor.csv", table), target=target, limits=Path(limits))


def with_lightness(shift, codes):
    """Near L* 50, ΔE00 of a grey is its ΔL*."""
    table = rows(codes=codes)
    for row in table[:-1]:
        row["xyz"] = row["xyz"] * (1 + shift / (116 * (row["xyz"][1] / 100) ** (1 / 3))) ** 3
    return table


@pytest.mark.parametrize(
    ("shift", "others", "code"), [(3.98, CUBE[:-1], 0), (4.02, CUBE[:-1], 1), (2.98, [], 0), (3.02, [], 1)]
)
def test_displaycals_limits_on_each_side(tmp_path, shift, others, code):
    table = with_lightness(shift, greys(114, 255)) + (rows(codes=others) if others else [])
    record = gate(tmp_path, table, "displaycal")
    assert (record.exit_code, record.limit_set.name) == (code, "displaycal")
    assert record.verdicts == {"accuracy": "fail" if code else "complete"}


@pytest.mark.parametrize(
    ("name", "white", "black", "code"),
    [
        ("sdr", 100, 0.05, 0), ("sdr", 120, 0.051, 1), ("sdr", 99, 0.05, 1), ("sdr", 100, 0, 0),
        ("hdr", 1000, 0.005, 0), ("hdr", 999, 0.001, 1), ("hdr", 2000, 0.0051, 1),
        ("hdr", 1000, 0, 5),  # A black of zero is at most the floor of 0.01, which settles nothing.
    ],
)  # fmt: skip
def test_netflixs_limits_on_each_side(tmp_path, name, white, black, code):
    target = "pq" if name == "hdr" else "bt709"
    table = rows("bt709", greys(0, 255), white=white, black=black) + rows(target, [MID])
    assert gate(tmp_path, table, f"netflix-{name}", target).exit_code == code


def test_without_limits_nothing_fails_and_a_guess_decides_nothing(tmp_path):
    file = write_table(tmp_path / "wide.csv", rows("display-p3"))
    assert judge_file(file, target="sRGB").exit_code == 0
    assert judge_file(file, target="srgb", limits=Path("displaycal")).exit_code == 1
    guessed = judge_file(file, limits=Path("displaycal"))
    assert guessed.exit_code == 5
    assert "--display-target=display-p3" in result_of(guessed, "accuracy.max", reference="relative").finding
    assert gate(tmp_path, rows(codes=greys(0, 255)), "displaycal").exit_code == 5


@pytest.mark.parametrize(
    ("limit", "gain", "status"),
    [({"max": 5}, 0.96, "pass"), ({"max": 5}, 0.94, "fail"), ({"min": -2, "max": 5}, 0.97, "fail")],
)
def test_a_limit_on_the_curve_bounds_both_signs(tmp_path, limit, gain, status):
    table = rows(gains={MID: gain, (204,) * 3: 1.035})
    record = judged(tmp_path, table, limits=[{"requirement": "accuracy.eotf", **limit}], only="accuracy.eotf")
    assert (record.results[0].status, record.results[0].value) == (status, pytest.approx(100 * gain - 100))


def test_the_option_replaces_the_files_target_and_keeps_its_other_keys(tmp_path):
    path = write_display(tmp_path, rows(), standards={"accuracy": {"target": "pq", "percentile": 50}})
    (claimed,) = judge_file(path, target="srgb").standards
    assert (claimed.claim["target"], claimed.claim["percentile"]) == ("srgb", 50)
    with pytest.raises(InputError, match=r"--display-target cannot be 'rec709'.*bt709"):
        judge_file(path, target="rec709")
    with pytest.raises(InputError, match="needs pq"):
        judge_file(write_display(tmp_path, display={"transfer": "sdr"}), target="pq")
    with pytest.raises(InputError, match="gamma replaces"):
        judged(tmp_path, target="pq", claim={"gamma": 2.2})


@pytest.mark.parametrize("files", [1, 2])
def test_sizes_are_never_pooled_and_the_worst_stands(tmp_path, files):
    codes = greys(300, 520, 594, 700)
    window, full = (
        rows("pq", codes, 1023, area=10),
        rows("pq", codes[1:], 1023, gains=dict.fromkeys(codes[2:], 0.6), area=100),
    )
    tables = [window + full] if files == 1 else [full, window]
    terms = {"target": "pq", "display": TEN_BITS, "limits": [{"requirement": "accuracy.max", "max": 3}]}
    record = judged(tmp_path, *tables, **terms)
    worst, peak = result_of(record, "accuracy.max"), result_of(record, "accuracy.luminance")
    assert (worst.status, worst.details["patch area"].value) == ("fail", 100)
    assert (peak.value, peak.details["patch area"].value) == (pytest.approx(window[-1]["xyz"][1]), 10)
    assert "Luminance against area" in [each.title for each in peak.exhibits]
    assert judged(tmp_path, *tables, claim={"area": 10}, **terms).exit_code == 0


@pytest.mark.parametrize(
    ("target", "patches"), [("srgb", "short"), ("srgb", "long"), ("pq", "short"), ("hlg", "short")]
)
def test_a_live_run_on_a_good_display(tmp_path, target, patches):
    claim = {"target": target, "patches": patches} | ({} if target == "srgb" else {"gamut": "display-p3"})
    presets = "ideal+accuracy-srgb" if target == "srgb" else "ideal"
    record = simulate(
        tmp_path, presets, standards={"accuracy": claim}, display=TEN_BITS, simulator={"black": 0}
    )
    worst = result_of(record, "accuracy.max", reference="absolute")
    assert (record.verdicts, record.simulated, worst.value < 0.1) == ({"accuracy": "complete"}, True, True)
    assert all(result.status == "reported" for result in record.results)
    assert (worst.details["patches"].value > 150, worst.details["patch area"].value) == (
        patches == "long",
        100 if target == "srgb" else 10,
    )


@pytest.mark.parametrize(("preset", "code"), [("srgb", 0), ("cold-white", 0), ("oversaturated", 1)])
def test_the_presets_against_displaycals_limits(tmp_path, preset, code):
    terms = {"target": "srgb", "limits": Path("displaycal"), "instrument": f"sim:accuracy-{preset}"}
    record = judge_file(write_display(tmp_path, meter={"accuracy_percent": 2}), **terms)
    assert (record.exit_code, result_of(record, "accuracy.white").value > 5) == (code, preset == "cold-white")
    assert all(r.uncertainty for r in record.results if r.requirement == "accuracy.mean")


TI1 = "CTI1\nBEGIN_DATA_FORMAT\nSAMPLE_ID RGB_R RGB_G RGB_B\nEND_DATA_FORMAT\n"
TI1 += "BEGIN_DATA\n1 20 40 60\n2 100 0 0\nEND_DATA\n"


@pytest.mark.parametrize("text", [TI1, "Name;R;G;B\nsky;51;102;153\nred;255;0;0\n", "51 102 153\n255 0 0\n"])
def test_a_users_list_is_measured_and_has_to_be_whole(tmp_path, text):
    (tmp_path / "list.txt").write_text(text)
    claim = {"patches": "list.txt"}
    record = simulate(tmp_path, standards={"accuracy": {"target": "srgb", **claim}})
    names = result_of(record, "accuracy.max", reference="absolute").exhibits[-1].names
    assert (names, record.exit_code) == (["0 0 0", "255 255 255", "51 102 153", "255 0 0"], 0)
    partial = judged(tmp_path, rows(), claim=claim)
    assert partial.exit_code == 5
    assert "lack RGB 51, 102, 153" in result_of(partial, "accuracy.mean", reference="absolute").finding


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("R,G,B\n1,2,300\n", "patch 1 is outside"),
        ("R,G,B\n100,100,100\n50,0,0\n", "end at 100"),
        ("hello\n", "no patches"),
        ("R,G,B\n" + "1,2,3\n" * 10001, "10001 patches"),
    ],
    ids=range(4),
)
def test_a_bad_list_is_refused(tmp_path, text, message):
    (tmp_path / "list.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_patches(tmp_path / "list.csv", Signal())


RED = (255, 0, 0)
WORST = [{"requirement": "accuracy.max", "max": 4}]


@pytest.mark.parametrize("where", ["another file", "another size", "no size"])
def test_a_patch_that_cannot_be_judged_lets_no_limit_pass(tmp_path, where):
    good = rows(area=100)
    (bad,) = rows(codes=[RED], gains={RED: (0.8, 1, 1)})
    tables = {
        "another file": [good, [bad]],
        "another size": [[*good, bad | {"area": 10}]],
        "no size": [[*good, bad]],
    }[where]
    assert judged(tmp_path, *tables, limits=WORST).exit_code == 5
    assert judged(tmp_path, *tables).exit_code == 0


def test_a_named_size_or_a_lone_black_leaves_no_gap(tmp_path):
    table = rows(area=100) + rows(codes=[RED], area=10)
    assert judged(tmp_path, table, rows(codes=greys(0)), claim={"area": 100}, limits=WORST).exit_code == 0


@pytest.mark.parametrize(("top", "code"), [([], 5), (greys(1023), 1)])
def test_a_dim_grey_is_no_peak_to_hide_colours_above(tmp_path, top, code):
    yellow = (520, 520, 0)
    gains = {yellow: 0.5, (1023,) * 3: 0.1}
    table = rows("pq", [*greys(0, 200, 300, 400), yellow, *top], top=1023, gains=gains)
    assert judged(tmp_path, table, target="pq", display=TEN_BITS, limits=WORST).exit_code == code
    good = rows("pq", greys(0, 200, 400, 600), top=1023)
    assert judged(tmp_path, good, table, target="pq", display=TEN_BITS, limits=WORST).exit_code == code


def test_greys_under_a_high_floor_hide_no_crushed_ones(tmp_path):
    table = rows(codes=[*CUBE, *greys(34)], gains={(34,) * 3: 0.05}, black=0.1)
    record = judged(tmp_path, table, meter={"floor": 0.5}, limits=WORST)
    assert record.exit_code == 5


def test_a_gate_says_when_a_declared_peak_leaves_most_patches_out(tmp_path):
    table = rows("pq", greys(200, 300, 500, 600, 700), top=1023)
    record = judged(tmp_path, table, target="pq", claim={"peak_cd_m2": 20}, display=TEN_BITS, limits=WORST)
    assert any("Most patches (3)" in each for each in result_of(record, "accuracy.max").warnings)


@pytest.mark.parametrize(("claim", "code"), [({}, 5), ({"peak_cd_m2": 1000}, 0)])
def test_hlg_without_its_white_fails_no_good_display(tmp_path, claim, code):
    table = rows("hlg", greys(0, 256, 512, 768), top=1023, white=1000)
    record = judged(tmp_path, table, target="hlg", claim=claim, display=TEN_BITS, limits=WORST)
    assert record.exit_code == code


@pytest.mark.parametrize(
    ("codes", "peak", "code"),
    [((0, 769), 2000, 5), ((0, 700), 2000, 5), ((0, 780), 2000, 0), ((0, 769), 600, 1), ((0, 1023), 990, 1)],
)
def test_a_ramp_that_never_asks_for_the_peak_fails_no_display(tmp_path, codes, peak, code):
    """Code 769 asks for 998.9 cd/m², 700 for 537 and 780 for 1103."""
    table = rows("pq", greys(*codes), top=1023)
    table[-1]["xyz"] *= min(1, peak / table[-1]["xyz"][1])
    limits = {"limits": [{"requirement": "accuracy.luminance", "min": 1000}]}
    limits["limits"] += [{"requirement": "accuracy.contrast", "min": 200_000}]
    table[0]["xyz"] += 0.005
    sections = {"display": TEN_BITS, "meter": {"floor": 0.001}, "limits": limits}
    assert (
        judged(tmp_path, table, rows("pq", greys(400), top=1023), target="pq", **sections).exit_code == code
    )


@pytest.mark.parametrize(("floor", "code"), [(0.001, 0), (0.01, 0), (0.5, 5)])
def test_a_good_meters_floor_costs_a_black_of_zero_no_pass(tmp_path, floor, code):
    table = rows("pq", greys(0, 300, 400, 500, 600), top=1023)
    record = judged(tmp_path, table, target="pq", display=TEN_BITS, meter={"floor": floor}, limits=WORST)
    assert record.exit_code == code


def test_a_tinted_grey_without_its_white_lets_no_limit_pass(tmp_path):
    tinted = rows(codes=greys(30, 60), gains={(60, 60, 60): (1.3, 1, 0.7)})
    limits = {"limits": [{"requirement": "accuracy.grey-balance", "max": 2}]}
    assert judged(tmp_path, rows(), tinted, limits=limits).exit_code == 5


def test_a_gate_on_greys_alone_says_so(tmp_path):
    record = gate(tmp_path, rows("display-p3", greys(0, 128, 255)), "displaycal")
    assert [each for each in record.warnings if "Only greys" in each]
