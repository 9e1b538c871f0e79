"""The EDID, the oscilloscope's trace, and the patterns."""

import math

import numpy as np
import pytest

from conformance.displayhdr import pictures
from conformance.displayhdr.method import SIGNAL, Method, asked_for, chart_colours
from pytest_display import Canvas, InputError
from pytest_display.cli import main
from pytest_display.metrics.transfer import pq_level, pq_light
from pytest_display.patterns.raster import pixel_box, render
from tests.displayhdr.tables import judge
from tests.harness import write_display


def edid(curves=0b101, types=1, peak=115, display_id=False):
    """With sRGB's chromaticities, as countless displays have them. 115 is 603.7 cd/m²."""
    base = bytes.fromhex("00ffffffffffff00").ljust(25, b"\0") + bytes.fromhex("ee91a3544c99260f5054")
    blocks = bytes([0x41, 16, 0xE6, 6, curves, types, peak, 90, 0])
    extension = bytes([2, 3, 4 + len(blocks), 0]) + blocks
    if display_id:
        extension = bytes([0x70, 0x20, 3 + len(blocks), 0, 0, 0x81, 0, len(blocks)]) + blocks
    both = (base.ljust(126, b"\0") + b"\1", extension.ljust(127, b"\0"))
    return b"".join(block + bytes([-sum(block) % 256]) for block in both)


def as_text(data):
    lines = (f"{at:04X}: {data[at : at + 16].hex(' ').upper()}" for at in range(0, len(data), 16))
    return "\r\n".join(["EDID (hex):", *lines]).encode("utf-16")


def declared(folder, data, **claim):
    (folder / "edid.bin").write_bytes(data)
    attested = {"displayhdr.declared": "pass"}
    return judge(
        folder, "declared", claim={"edid": "edid.bin", "peak_cd_m2": None} | claim, attested=attested
    )


@pytest.mark.parametrize("data", [edid(), edid(display_id=True), as_text(edid()), edid().hex().encode()])
def test_an_edid_gives_the_peak_and_the_primaries(tmp_path, data):
    found = declared(tmp_path, data)
    assert (found.status, found.attested, found.value) == ("pass", False, pytest.approx(603.7, abs=0.05))
    # BT.709's red is 0.6274, 0.0691 and 0.0164 in BT.2020 (ITU-R BT.2087).
    red = 1023 * pq_level(603.7 * np.array([0.6274, 0.0691, 0.0164]))
    assert [int(code) for code in found.details["codes of red"].value.split(",")] == pytest.approx(red, abs=2)


@pytest.mark.parametrize("keys", [{"curves": 1}, {"types": 0}, {"peak": 114}, {"peak": 0}])
def test_an_edid_outranks_an_attestation(tmp_path, keys):
    assert declared(tmp_path, edid(**keys)).status == "fail"


@pytest.mark.parametrize(
    ("data", "claim", "words"),
    [
        (b"R,G,B,Y\n", {}, "no EDID"),
        (edid()[:200], {}, "1 of its 2 blocks"),
        (edid()[:-1] + b"\1", {}, "checksum of block 1"),
        (edid(), {"peak_cd_m2": 1000}, "declares a peak of 604"),
        (edid(), {"primaries": {"red": [0.7, 0.29]}}, "other primaries"),
    ],
)
def test_a_bad_or_contradicted_edid_is_refused(tmp_path, data, claim, words):
    with pytest.raises(InputError, match=words):
        declared(tmp_path, data, **claim)


def rise_time(folder, constants_ms, step=1, gain=1, offset=0.02):
    """Exponential rises, each of which takes ln 9 times its constant."""
    pulse = np.arange(0, 5000, step)
    light = np.concatenate([part for tau in constants_ms for part in (0 * pulse, 1 - np.exp(-pulse / tau))])
    light = light + np.random.default_rng(1).normal(0, 5e-4, len(light))
    light[2600 // step] = 1
    table = np.column_stack([np.arange(len(light)) * step, gain * light + offset])
    np.savetxt(folder / "rise.csv", table, "%.6g", ",", header="time (ms),CH1", comments="")
    return judge(folder, "rise-time", claim={"rise_time": {"trace": "rise.csv"}})


@pytest.mark.parametrize(
    ("constants", "keys", "status"),
    [
        ([20, 20, 60, 20, 20], {}, "pass"),
        ([20, 20, 20, 20, 62], {"gain": -2, "offset": 3}, "fail"),
        ([20] * 4, {}, "indicative"),
        ([62], {}, "fail"),
        ([20] * 5, {"step": 5}, "indicative"),
    ],
)
def test_the_longest_rise_of_a_trace(tmp_path, constants, keys, status):
    found = rise_time(tmp_path, constants, **keys)
    assert (found.status, found.value) == (
        status,
        pytest.approx(max(constants) * math.log(9) * 0.06, rel=0.01),
    )


def test_a_trace_without_light_is_bad_input(tmp_path):
    found = rise_time(tmp_path, [20], gain=0)
    assert (found.bad_input, "has no rise" in found.finding) == (True, True)


def size(box):
    return [span.stop - span.start for span in pixel_box(box, 3840, 2160)]


def test_the_sizes_and_metadata_of_the_pictures():
    old, new = (Method("600", edition, 600) for edition in ("1.1", "1.2"))
    assert size(pictures.peak(new).picture.boxes[0]) == pytest.approx([815, 815], abs=1)
    assert [size(box) for box in pictures.corners(old)[0].picture.boxes] == [[644, 644]] * 2
    board = pictures.checkerboard(old, 50, 450)[0][0].picture
    assert (len(board.boxes), board.colour_at((0.01, 0.01))) == (12, (0, 0, 0))
    shown = (pictures.peak(old).picture, board, pictures.primary(old, 0, 100).picture)
    assert [(each.metadata.max_cll, each.metadata.max_fall) for each in shown] == [
        (600, 60),
        (600, 300),
        (600, 600),
    ]
    _, blacks = pictures.checkerboard(Method("600", "1.1", 600, small_checkerboard=True), 50, 450)
    assert [each.picture.colour_at((0.01, 0.01))[0] for each in blacks] == [0, 450]
    assert [each.position[0] for each in blacks] == pytest.approx([0.34, 0.66], abs=0.001)


def test_the_stars_give_their_mean_light_less_what_they_overlap():
    image = render(pictures.peak(Method("600", "1.2", 600)).picture, Canvas(1920, 1080, 16 / 9))
    stars = pq_light(SIGNAL.levels(image[image != 712]))
    assert (stars.mean(), stars.max() <= 100) == (pytest.approx(1.74, rel=0.05), True)


def test_the_96_colours_are_vesas(shared):
    table = np.loadtxt(
        shared / "standards/examples/displayhdr-96-colours.csv", delimiter=",", skiprows=1, usecols=(6, 7, 8)
    )
    assert asked_for(pq_level(100 * chart_colours())) == pytest.approx(table, rel=1e-4)


def test_every_pattern_of_a_claim_is_exported(tmp_path, capsys):
    path = write_display(tmp_path, standards={"displayhdr": {"tier": 600, "edition": "1.2"}})
    assert main(["patterns", "--display", str(path), "--size", "64x36", "--out", str(tmp_path / "out")]) == 0
    names = {
        file.stem.removeprefix("displayhdr-").removesuffix("_64x36") for file in (tmp_path / "out").iterdir()
    }
    wanted = {
        "peak-stars",
        "corners",
        "checker-5-code-253",
        "primary-red-8",
        "tracking-stars-636",
        "bit-depth",
    }
    assert (
        wanted | {"colours-stars-200-96", "static-contrast-stars", "subtitle-on-stars", "crush-47"} <= names
    )
    assert main(["patterns", "--list"]) == 0
    assert "displayhdr-true-black-400-peak\n" in capsys.readouterr().out
