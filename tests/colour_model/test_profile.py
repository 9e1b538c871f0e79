import subprocess
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from PIL import ImageCms

from pytest_display.cli import main
from pytest_display.metrics.colorimetry import delta_e00
from tests.iec61966_5.panel import chart

CODES = np.array(list(product([0, 5, 12, 30, 77, 128, 201, 255], repeat=3)))
TOOLS = {
    "Little CMS": ("transicc", "liblcms2-utils", ["-n", "-t3", "-d0", "-o*XYZ", "-i"], 1),
    "ArgyllCMS": ("xicclu", "argyll", ["-v0", "-ia", "-pX"], 255),
}


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("which", ["known", "example"])
def test_other_tools_agree_with_the_matrix_and_curves(tmp_path, request, system_tool, tool, which):
    model, (command, package, options, full_scale) = request.getfixturevalue(which), TOOLS[tool]
    model.write_icc(tmp_path / "display.icc")
    lines = "".join("{} {} {}\n".format(*rgb) for rgb in CODES / full_scale)
    words = [system_tool(command, package), *options, tmp_path / "display.icc"]
    said = subprocess.run(words, input=lines, capture_output=True, text=True, check=True).stdout
    theirs = np.array(said.split(), dtype=float).reshape(-1, 3) / 100
    ours = replace(model, t=np.eye(3, 8, 1)).predict(model.signal.codes(CODES / 255), relative=True)
    assert delta_e00(theirs, ours, white=model.s.sum(axis=1)).max() < 0.1


def test_little_cms_inverts_curves_with_a_noisy_foot(tmp_path, system_tool, example):
    example.write_icc(tmp_path / "display.icc")
    codes = CODES[(CODES >= 30).all(axis=1)]
    xyz = 100 * replace(example, t=np.eye(3, 8, 1)).predict(codes, relative=True)
    words = [
        system_tool("transicc", "liblcms2-utils"),
        "-n",
        "-t3",
        "-d0",
        "-i*XYZ",
        "-o",
        tmp_path / "display.icc",
    ]
    lines = "".join("{:f} {:f} {:f}\n".format(*each) for each in xyz)
    said = subprocess.run(words, input=lines, capture_output=True, text=True, check=True).stdout
    assert np.array(said.split(), dtype=float).reshape(-1, 3) == pytest.approx(codes, abs=1)


def test_the_description_and_the_luminance(tmp_path, known):
    replace(known, name="Écran 27″\n表示", simulated=True).write_icc(tmp_path / "display.icc")
    profile = ImageCms.getOpenProfile(str(tmp_path / "display.icc")).profile
    assert profile.profile_description.startswith("SIMULATED: ")
    assert "cran 27" in profile.profile_description
    assert "without T" in profile.profile_description
    assert (profile.device_class, profile.is_matrix_shaper) == ("mntr", True)
    assert profile.luminance[0][1] == pytest.approx(200)


def test_the_command(tmp_path, run_of, capsys):
    words = ["profile", str(run_of(chart(simulated="true"))), str(output := tmp_path / "a b.ICM")]
    assert main(words) == 0
    said = capsys.readouterr().out
    assert "cannot hold" in said
    assert "SIMULATED" in said
    output.write_bytes(b"mine")
    assert (main(words), output.read_bytes()) == (4, b"mine")
    assert (main([*words, "--force"]), output.read_bytes()[36:40]) == (0, b"acsp")


@pytest.mark.parametrize("output", ["results.json", "nowhere/display.icc"])
def test_the_command_refuses_a_bad_output(known_run, output, capsys):
    assert main(["profile", str(known_run), str(known_run / output), "--force"]) == 4
    assert "no name for a profile" in capsys.readouterr().err


def test_the_command_writes_nothing_without_results(tmp_path, capsys):
    assert main(["profile", str(tmp_path), str(tmp_path / "display.icc")]) == 4
    assert "results.json" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
