"""Runs on the simulator, and the patterns against the pixels of AAPM's files."""

from pathlib import Path

import numpy as np
import pytest

from conformance.dicom.patterns import catalogue
from pytest_display import Canvas, InputError, Signal
from pytest_display.patterns.raster import render
from tests.harness import judge_file, result_of, simulate, write_display

CLAIM = {"dicom": {"ambient_cd_m2": 0.3}}


@pytest.mark.parametrize(
    ("preset", "met", "missed"),
    [
        ("mammography", "mammography", None),
        ("diagnostic", "diagnostic", "mammography"),
        ("other", "other", "diagnostic"),
        ("miss-contrast", None, "other"),
    ],
)
def test_each_preset_meets_its_set_and_misses_the_next(tmp_path, preset, met, missed):
    path = write_display(tmp_path, standards=CLAIM)
    live = judge_file(path, instrument=f"sim:dicom-{preset}", unattended=True)
    assert (live.verdicts, live.warnings) == ({"dicom": "complete"}, [])
    for name, outcome in ((met, ("complete", 0)), (missed, ("fail", 1))):
        if name:
            replay = judge_file(path, data=(tmp_path / "run/readings.jsonl",), limits=Path(f"acr-{name}"))
            assert (replay.verdicts["dicom"], replay.exit_code) == outcome


def test_a_whole_run_in_a_lit_room_with_its_uncertainty_in_one_batch(tmp_path, monkeypatch):
    monkeypatch.delattr("pytest_display.judging.uncertainty.one_by_one")
    standards = {"dicom": {"levels": 86, "pattern": "tg270-uln"}}
    record = simulate(tmp_path, "dicom-lit-room", standards=standards, meter={"accuracy_percent": 2})
    assert [result.status.evaluated for result in record.results] == [True] * 12
    assert all(result.uncertainty["value"] for result in record.results if result.value is not None)
    result = result_of(record, "dicom.contrast-response")
    assert (result.value < 0.5, result.details["Lamb"].value) == (True, pytest.approx(0.3, abs=0.001))


def test_a_lit_rooms_declared_light_counts_once(tmp_path):
    record = simulate(tmp_path, "dicom-lit-room", standards=CLAIM)
    assert result_of(record, "dicom.contrast-response").value < 0.5


def test_a_contact_meter_does_not_start_without_the_rooms_light(tmp_path):
    with pytest.raises(InputError, match="ambient_cd_m2"):
        simulate(tmp_path, standards={"dicom": {}}, meter={"contact": True})


def drawn(name, bits=12, width=1024, height=1024):
    return render(catalogue(Signal(bits), width / height)[name], Canvas(width, height, width / height))[
        ..., 0
    ]


def test_tg18_ln():
    expected = np.full((1024, 1024), 153)
    expected[350:674, 350:674] = 120
    assert (drawn("tg18-ln-09", 8) == expected).all()
    assert (drawn("tg18-ln-18", 8, 2048, 2560) == 255).sum() == 724**2


def test_tg18_unl80():
    expected = np.full((1024, 1024), 204)
    for top, left in ((350, 350), (3, 3), (3, 697), (697, 3), (697, 697)):
        expected[top - 1 : top + 325, left - 1 : left + 325] = 128
        expected[top : top + 324, left : left + 324] = 204
    assert (drawn("tg18-unl80", 8) == expected).all()
    assert np.unique(drawn("tg18-un80")).tolist() == [3276]


def test_tg270_uln():
    image = drawn("tg270-uln-120", 8)
    for line in (image[0], image[:, 0]):
        assert np.flatnonzero(line != 120).tolist() == [340, 341, 682, 683]
