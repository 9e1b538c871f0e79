"""``inspect`` and ``convert``, and round trips through the formats that we write."""

import csv
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

from pytest_display.cli import main
from pytest_display.formats.own.table_writer import table_text
from pytest_display.formats.tools.ti3_writer import ti3_text
from pytest_display.model.dataset import NUMBER_COLUMNS, Dataset, Source, Sweep
from pytest_display.model.signal import Signal
from tests.formats.samples import TABLE, ccmx, read, sweep

LABELS = st.text("aBé光 ,;\"'=+-@#1.", max_size=8).map(lambda text: " ".join(text.replace(";", ";a").split()))


@st.composite
def sweeps(draw, placed):
    signal = Signal(draw(st.sampled_from([8, 10, 12])), draw(st.sampled_from(["full", "narrow"])))
    count = draw(st.integers(1, 6))

    def column(low, high, shape=count):
        return draw(arrays(float, shape, elements=st.floats(low, high).map(lambda value: round(value, 9))))

    rgb = np.round(column(signal.black, signal.white, (count, 3)))
    xyz = column(2, 5000, (count, 3))
    if draw(st.booleans()):
        rgb[0] = signal.white
    source = Source("a", simulated=draw(st.booleans()), relative=draw(st.booleans()))
    if not placed:
        return Sweep.of(source, signal, rgb, xyz)
    limits = {"pos_x": (0, 1), "pos_y": (0, 1), "theta": (0, 90), "phi": (0, 359), "area": (1, 100)}
    limits |= {"time_s": (0, 1e6), "on_s": (0, 1e6), "room_c": (-5, 40), "taken_at": (1e9, 2e9)}
    limits |= {"cct": (1000, 25000)}
    columns = {name: column(*ends) for name, ends in limits.items() if draw(st.booleans())}
    return Sweep.of(source, signal, rgb, xyz, label=draw(LABELS), setting=draw(LABELS), **columns)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("round-trips")


def assert_same_codes_and_marks(found, written):
    assert_array_equal(found.rgb, written.rgb)
    assert found.signal == written.signal
    assert (found.source.simulated, found.source.relative) == (
        written.source.simulated,
        written.source.relative,
    )


@given(sweeps(placed=True))
def test_the_table_round_trips(folder, written):
    found = sweep(folder, table_text(Dataset((written,))))
    assert_same_codes_and_marks(found, written)
    assert_array_equal(found.xyz, written.xyz)
    assert (found.label, found.setting.tolist()) == (written.label, written.setting.tolist())
    for name in NUMBER_COLUMNS:
        assert_allclose(getattr(found, name), getattr(written, name), rtol=0, atol=1e-5)


@given(sweeps(placed=False))
def test_the_ti3_round_trips(folder, written):
    found = sweep(folder, ti3_text(written, {}))
    assert_same_codes_and_marks(found, written)
    scale = found.xyz[0, 1] / written.xyz[0, 1] if written.source.relative else 1
    assert_allclose(found.xyz, written.xyz * scale, rtol=1e-9)


def test_sweeps_stay_apart_and_labels_stay_text(tmp_path):
    labels = ["=1+1", "=1+1", "x;=2", "@a", "0042"]
    parts = [Sweep.of(Source("a"), Signal(), [9, 9, 9], [1, 2, 3], setting=label) for label in labels]
    text = table_text(Dataset(tuple(parts)))
    cells = [row["setting"] for row in csv.DictReader(text.splitlines())]
    assert cells == ["'=1+1", "'=1+1", "x,=2", "'@a", "'0042"]
    assert len(read(tmp_path, text).sweeps) == 5


@pytest.mark.parametrize("suffix", [".csv", ".ti3"])
def test_spectra_survive(shared, tmp_path, suffix):
    original, output = shared / "measurements/icc/panasonic-tv-spectral.icc", tmp_path / f"out{suffix}"
    assert main(["convert", str(original), str(output)]) == 0
    before, after = (sweep(tmp_path, path.read_bytes()) for path in (original, output))
    assert_allclose(after.spectra.wavelengths, before.spectra.wavelengths)
    assert_allclose(after.spectra.values, before.spectra.values, atol=1e-12)


def test_argyll_reads_our_ti3(shared, tmp_path, system_tool):
    def argyll(*words):
        command = [system_tool(words[0], "argyll"), *words[1:]]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)

    main(["convert", str(shared / "measurements/icc/panasonic-tv-spectral.icc"), str(tmp_path / "tv.ti3")])
    argyll("colprof", "-ql", "-aG", "tv")
    profile = (tmp_path / "tv.icc" if (tmp_path / "tv.icc").exists() else tmp_path / "tv.icm").read_bytes()
    start = int.from_bytes(profile[profile.index(b"lumi") + 4 :][:4])
    assert int.from_bytes(profile[start + 12 : start + 16]) / 65536 == pytest.approx(103.69, rel=0.03)
    argyll("spec2cie", "tv.ti3", "again.ti3")
    ours, theirs = (sweep(tmp_path, (tmp_path / name).read_bytes()) for name in ("tv.ti3", "again.ti3"))
    assert_allclose(theirs.xyz, ours.xyz, rtol=0.01, atol=0.01)


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text(TABLE)
    return tmp_path


def test_convert_never_overwrites_unasked(here, capsys):
    (here / "b.csv").write_text("mine")
    assert main(["convert", "a.csv", "b.csv"]) == 4
    assert "--force" in capsys.readouterr().err
    assert (here / "b.csv").read_text() == "mine"
    assert main(["convert", "a.csv", "a.csv", "--force"]) == 4
    assert main(["convert", "a.csv", "b.xyz"]) == main(["convert", "a.csv", "nowhere/b.csv"]) == 4
    assert main(["convert", "a.csv", "b.csv", "--force"]) == 0
    assert (here / "b.csv").read_text("utf-8-sig").startswith("R,G,B,X,Y,Z")


def test_convert_says_what_a_ti3_cannot_hold(here, capsys):
    (here / "a.csv").write_text("R,G,B,X,Y,Z,theta\n255,255,255,90,95,99,0\n255,255,255,40,45,49,30\n")
    assert main(["convert", "a.csv", "a.ti3"]) == 0
    assert "1 readings are left out" in capsys.readouterr().err
    assert sweep(here, (here / "a.ti3").read_bytes()).xyz[:, 1] == pytest.approx([95])


@pytest.mark.parametrize("output", ["out.csv", "out.ti3"])
def test_a_display_file_is_converted_with_its_correction_and_marks(here, capsys, output):
    (here / "m.ccmx").write_text(ccmx(2 * np.eye(3)))
    (here / "dut.yaml").write_text("data: [{file: a.csv, correction: m.ccmx, constants: {simulated: true}}]")
    assert main(["convert", "dut.yaml", output]) == main(["inspect", output]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    for words in (f"{output} SIMULATED", "white Y 2300.5", "corrected Matrix m.ccmx", "8-bit full range"):
        assert words in shown


def test_inspect_shows_a_matrix_and_refuses_a_missing_file(here, capsys):
    (here / "m").write_text(ccmx(1.25 * np.eye(3)))
    assert (main(["inspect", "m"]), main(["inspect", "a.cvs"])) == (0, 4)
    shown = capsys.readouterr()
    assert shown.out.count("1.25") == 3
    assert "Did you mean a.csv?" in shown.err


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("#FFFFFF,200\n#000000,0.2\n#808080,43\n", "columns: {Y: 2, rgb: 1}"),
        ("white,200\nblack,0.2\nred,43\n", "columns: {Y: 2, rgb: 1}"),
        ("Colour,Level,Lv\nRed,255,40\n,128,9\nGreen,255,140\n,128,30\n", "merged: true"),
        ("0,0,0,0.2,0.2,0.3\n255,0,0,66.5,34.5,3.5\n", "{R: 1, G: 2, B: 3, X: 4, Y: 5, Z: 6}"),
        ("0,0.3,0.3,0.2\n255,0.31,0.33,160.5\n", "{x: 2, y: 3, Y: 4, rgb: 1}"),
        ("152.5,160.5,174.5\n152.1,160.1,174.1\n", "{X: 1, Y: 2, Z: 3}"),
    ],
)
def test_the_entry_to_start_from_keeps_the_patches_that_the_rows_name(here, capsys, text, key):
    (here / "odd.csv").write_text(text, encoding="utf-8")
    assert main(["inspect", "odd.csv"]) == 4
    entry = capsys.readouterr().out
    assert key in entry
    (here / "dut.yaml").write_text(entry, encoding="utf-8")
    assert main(["inspect", "dut.yaml"]) == 0
