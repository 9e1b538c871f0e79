import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_display.metrics.colorimetry import lab
from pytest_display.metrics.gamut import Gamut, Hull, cube_surface, hull_gamut, idms_gamut, reference_gamut
from tests.harness import judge_file, result_of
from tests.iec62715_5_1.ideal import COLOURS, ID, SRGB, detail, judged, windows

DARK = {"scene": "dark"}
CORNERS = np.array([*COLOURS.values()]) / 255 @ SRGB
# By cielab-gamut-tools 0.5.4: volume; coverage of sRGB, Display P3 and BT.2020; outer ring at 89.5°.
PEER = {
    "rgbw-phone-lcd.txt": (486_436.3, (52.153, 39.536, 26.247), 389.71),
    "srgb-synthetic.txt": (830_838.7, (99.996, 67.533, 44.830), 528.61),
}


def test_the_worked_example(tmp_path, shared):
    table = np.loadtxt(shared / "standards/examples/iec62715-5-1-srgb.csv", delimiter=",", skiprows=1)
    assert lab(table[:, 3:6], table[-1, 3:6]) == pytest.approx(table[:, 6:], abs=0.03)
    result = judged(
        tmp_path, "gamut-volume", [{"rgb": row[:3], "xyz": row[3:6]} for row in table], where=DARK
    )
    assert (result.status, result.value) == ("reported", pytest.approx(8.21e5, rel=0.002))
    assert detail(result, "of sRGB") == pytest.approx(100, abs=0.2)
    assert "IDMS volume" not in result.details


@given(st.floats(0.01, 0.9))
def test_a_box_in_xyz_has_a_closed_form(low):
    """X, Y and Z each run from ``low`` to 1, so CIELAB shears a cube of side 1 − ∛low."""
    box = np.where(np.indices((2, 2, 2)).reshape(3, -1).T[::-1], 1, low)
    assert hull_gamut(box).volume == pytest.approx(116 * 500 * 200 * (1 - low ** (1 / 3)) ** 3, rel=1e-6)


@given(st.floats(0.01, 1e4), st.integers(0, 2**16))
def test_scale_order_and_inner_colours_change_nothing(scale, seed):
    random = np.random.default_rng(seed)
    colours = random.permutation(np.vstack([CORNERS, random.uniform(0.05, 0.95, (20, 3)) @ SRGB]))
    assert hull_gamut(scale * colours).volume == pytest.approx(820_300, rel=1e-3)


def test_no_edge_is_longer_than_asked():
    gamut = hull_gamut(CORNERS)
    corners = gamut.lab[gamut.triangles]
    assert np.abs(corners - np.roll(corners, 1, axis=1)).max() <= 10
    moved = Gamut(gamut.lab + np.array([30, -200, 70]), gamut.triangles)
    assert moved.volume == pytest.approx(gamut.volume), "the surface has a hole"


def test_the_volume_does_not_jump_where_yellow_outshines_white(tmp_path):
    def volume(share):
        rows = windows()
        rows[0]["xyz"] *= share * rows[6]["xyz"][1] / rows[0]["xyz"][1]
        return judged(tmp_path, "gamut-volume", rows, where=DARK).value

    assert volume(0.999) == pytest.approx(volume(1.001), rel=0.005)


def test_a_hull_follows_a_small_move_as_a_new_one_would():
    random = np.random.default_rng(0)
    colours = (CORNERS + 0.02) * random.normal(1, 0.03, (8, 3))
    hull, moved = Hull(colours, colours[0], 5), colours * random.normal(1, 0.002, (6, 8, 3))
    anew = np.array([hull_gamut(each, 5, each[0]).volume for each in moved])
    assert hull.volume_near(moved, moved[:, 0]) == pytest.approx(anew, abs=0.1 * anew.std())


def test_noise_bends_the_flat_faces_of_an_additive_display_outwards():
    noise = np.random.default_rng(0).normal(0, 0.002, (10, 8, 3))
    hull, moved = Hull(CORNERS, CORNERS[0]), CORNERS * np.concatenate([1 + noise, 1 - noise])
    anew = np.mean([hull_gamut(each, white=each[0]).volume for each in moved]) - hull.gamut.volume
    assert hull.volume_near(moved, moved[:, 0]).mean() - hull.gamut.volume == pytest.approx(anew, rel=0.2)


def test_idms_volume_and_coverage_follow_small_moves():
    rgb, reference = cube_surface(np.linspace(0, 1, 11)), reference_gamut("P3")
    before, after = (idms_gamut(rgb, (rgb**2.2 + veil) @ SRGB) for veil in (0.02, 0.0205))
    assert before.change_to(after.lab) == pytest.approx(after.volume - before.volume, rel=0.03)
    shifted = Gamut(before.lab * (1, 1.2, 1.2), before.triangles)
    grown = Gamut(shifted.lab * (1, 1.005, 1.005), before.triangles)
    gained = (grown.coverage(reference) - shifted.coverage(reference)) / 100 * reference.volume
    assert shifted.change_to(grown.lab, reference) == pytest.approx(gained, rel=0.1)


def test_coplanar_colours_name_the_cause(tmp_path):
    rows = [row | {"xyz": row["xyz"][1] * SRGB.sum(axis=0)} for row in windows()]
    result = judged(tmp_path, "gamut-volume", rows, where=DARK)
    assert (result.status, "one plane" in result.finding) == ("error", True)
    assert (
        judged(tmp_path, "gamut-volume", rows, claim={"monochrome": True}, where=DARK).status
        == "not-applicable"
    )


def test_without_the_secondaries_the_volume_is_indicative(tmp_path):
    rows = windows()
    result = judged(tmp_path, "gamut-volume", rows[:4] + rows[7:], where=DARK)
    assert (result.status, result.value) == ("indicative", pytest.approx(8.21e5, rel=0.002))


def test_a_grey_without_colour_is_passed_over(tmp_path):
    result = judged(tmp_path, "gamut-volume", [*windows(), {"rgb": [128] * 3, "Y": 43}], where=DARK)
    assert (result.status, detail(result, "colours")) == ("reported", 8)


@pytest.mark.parametrize("name", PEER)
def test_the_public_files_agree_with_cielab_gamut_tools(shared, name):
    record = judge_file(shared / "measurements/idms-cgats" / name, only=f"{ID}.gamut-volume")
    result, (volume, coverage, ring) = result_of(record, f"{ID}.gamut-volume", **DARK), PEER[name]
    assert detail(result, "IDMS volume") == pytest.approx(volume, rel=5e-4)
    ours = [detail(result, f"IDMS coverage of {space}") for space in ("sRGB", "P3", "BT2020")]
    assert ours == pytest.approx(coverage, abs=0.02)
    (rings,) = [each for each in result.exhibits if each.title == "IDMS gamut rings"]
    assert rings.series[-2].y[30] == pytest.approx(ring, rel=0.01)


def test_the_outer_ring_holds_the_volume_and_a_gamut_covers_what_lies_in_it():
    small, large = reference_gamut("sRGB"), reference_gamut("BT.2020")
    assert np.pi * (large.rings()[-1] ** 2).mean() == pytest.approx(1_853_300, rel=5e-4)
    assert large.coverage(small) == pytest.approx(100, abs=0.01)


def test_the_surface_is_found_among_other_colours_unless_it_has_a_gap():
    rgb = cube_surface(np.linspace(0, 250, 11))
    mixed = np.random.default_rng(1).permutation(
        np.vstack([rgb, [[100, 100, 100], [0, 13, 13], [7, 0, 250]]])
    )
    gamut = idms_gamut(mixed, (mixed / 250) ** 2.2 @ SRGB)
    assert (len(gamut.lab), gamut.volume) == (602, pytest.approx(8.3e5, rel=0.005))
    gap = mixed[(mixed != (0, 25, 50)).any(axis=1)]
    assert idms_gamut(gap, (gap / 250) ** 2.2 @ SRGB) is None


def test_a_reflective_idms_file_has_its_diffuser_as_white(tmp_path, shared):
    """The volume is that of cielab-gamut-tools 0.5.4."""
    text = (shared / "measurements/idms-cgats/rgbw-phone-lcd.txt").read_text("utf-8")
    header = "CGV_DISPLAY_TYPE REFLECTIVE\nILLUMINATION_PERFECT_DIFFUSE_REFLECTOR_XYZ 1900 2000 2200\nKEYWORD"
    (tmp_path / "paper.txt").write_text(text.replace("KEYWORD", header), "utf-8")
    result = result_of(
        judge_file(tmp_path / "paper.txt", only=f"{ID}.gamut-volume"), f"{ID}.gamut-volume", **DARK
    )
    assert (result.status, detail(result, "IDMS volume")) == ("indicative", pytest.approx(161_062, rel=5e-4))
