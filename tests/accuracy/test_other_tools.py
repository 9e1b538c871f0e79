"""Figures that other programs, or the files' own notes, give."""

import csv
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.harness import judge_file, result_of, write_display

RAMP = [*range(0, 993, 16), 1023]


def each_patch(record, reference="absolute"):
    swatches = next(
        e for e in result_of(record, "accuracy.max", reference=reference).exhibits if hasattr(e, "names")
    )
    return dict(zip(swatches.names, swatches.values, strict=True))


def test_the_koios_file_gives_displaycals_figures(shared):
    folder = shared / "measurements/displaycal-report"
    record = judge_file(folder / "koios-k2721ug-vs-srgb.ti3", target="srgb", limits=Path("displaycal"))
    figures = [
        result_of(record, f"accuracy.{name}", reference=each).value
        for each in ("relative", "absolute")
        for name in ("mean", "max")
    ]
    assert figures[:2] == pytest.approx([2.12, 4.98], abs=0.03)
    assert figures == pytest.approx([2.1138, 4.9776, 4.272, 7.850], abs=6e-4)
    assert result_of(record, "accuracy.white").value == pytest.approx(7.81, abs=0.006)
    covered = [result_of(record, "accuracy.coverage", space=each).value for each in ("srgb", "display-p3")]
    assert (covered, record.exit_code) == (pytest.approx([99.73, 97.23], abs=0.005), 1)
    with (folder / "koios-k2721ug-vs-srgb.expected.csv").open(encoding="utf-8") as file:
        shown = sorted(float(row["report_de00"]) for row in csv.DictReader(file))
    assert sorted(each_patch(record, "relative").values()) == pytest.approx(shown, abs=0.035)


@pytest.mark.parametrize(
    ("name", "last", "error"),
    [
        ("true-black-pq-10pc", 463.38, 3.53),
        ("true-black-pq-full", 256.53, 27.19),
        ("peak1000-pq-10pc", 468.64, 3.54),
        ("peak1000-pq-full", 251.05, 71.06),
    ],
)
def test_the_real_pq_ramps(shared, tmp_path, name, last, error):
    data = [{"file": str(shared / f"measurements/hdr/aw3225qf-{name}.csv"), "patches": RAMP}]
    record = judge_file(write_display(tmp_path, data=data, display={"bit_depth": 10}), only="accuracy")
    assert (record.display["transfer"], "follow the PQ curve" in record.warnings[0]) == ("pq", True)
    assert each_patch(record)["592 592 592"] == pytest.approx(error, abs=0.005)
    assert last - 0.005 <= result_of(record, "accuracy.luminance").value < 1.005 * last


def test_argyll_agrees_on_an_sdr_display(system_tool, tmp_path):
    def argyll(tool, *arguments):
        command = [system_tool(tool, "argyll"), *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout

    profiles = Path(system_tool("fakeread", "argyll")).resolve().parents[1] / "share/color/argyll/ref"
    for name, profile in (("wanted", "sRGB.icm"), ("read", "DisplayP3.icm")):
        argyll("targen", "-d3", "-e1", "-B1", "-f0", "-m5", name)
        argyll("fakeread", profiles / profile, name)
    said = argyll("colverify", "-k", "-N", "wanted.ti3", "read.ti3")
    worst, mean = map(float, re.search(r"Total errors.*peak = ([\d.]+), avg = ([\d.]+)", said).groups())

    def ours(name, target):
        record = judge_file(tmp_path / f"{name}.ti3", target=target)
        return np.array(
            [result_of(record, f"accuracy.{each}", reference="relative").value for each in ("mean", "max")]
        )

    assert mean > 2
    assert ours("read", "srgb") == pytest.approx([mean, worst], abs=0.03)
    assert max(*ours("wanted", "srgb"), *ours("read", "display-p3")) < 0.1
