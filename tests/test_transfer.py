"""Transfer functions, and how a display comes to have one."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pytest_display import InputError, Signal
from pytest_display.metrics import transfer
from pytest_display.metrics._colour_science import colour_science
from tests.harness import judge_file, write_display

LEVELS = np.random.default_rng(1).random((200, 3))
WHITE = [{"rgb": (1023,) * 3, "Y": 500}]
STANDARD = """
from pytest_display import Claim, Standard

class Hdr(Claim):
    curve: str = "pq"

    @property
    def implied_display(self):
        return {"transfer": self.curve, "bit_depth": 10}

STANDARD = Standard(id=ID, title="House", claim=Hdr)
"""


def test_worked_values():
    full, narrow = Signal(10), Signal(10, "narrow")
    pq = transfer.pq_light([*full.levels([520, 594, 769]), narrow.levels(573)])
    assert pq == pytest.approx([100.230, 202.915, 998.932, 203.703], abs=5e-4)
    hlg = [transfer.hlg_light([0.75] * 3, white)[0] for white in (600, 1000, 2000)]
    assert hlg == pytest.approx([137.95, 203.15, 343.50], abs=5e-3)
    assert transfer.hlg_light([0.75, 0, 0]) == pytest.approx([155.49, 0, 0], abs=5e-3)
    assert transfer.bt1886_light([0.1, 0.5], 100, 0.05) == pytest.approx([0.8611, 20.9189], abs=5e-5)
    assert transfer.srgb_light(128 / 255) == pytest.approx(0.215861, abs=5e-7)


def test_the_curves_are_those_of_colour_science():
    models = colour_science().models
    assert transfer.pq_light(LEVELS) == pytest.approx(models.eotf_ST2084(LEVELS))
    assert transfer.srgb_light(LEVELS) == pytest.approx(models.eotf_sRGB(LEVELS))
    assert transfer.bt1886_light(LEVELS, 120, 0.1) == pytest.approx(models.eotf_BT1886(LEVELS, 0.1, 120))
    assert transfer.hlg_light(LEVELS, 600, 0.02) == pytest.approx(models.eotf_BT2100_HLG(LEVELS, 0.02, 600))


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.lists(st.floats(0, 1), min_size=3, max_size=3), st.floats(100, 4000), st.floats(0, 0.2))
def test_each_curve_is_undone_by_its_inverse(levels, white, black):
    for name, ends in {"pq": (), "srgb": (), "bt1886": (white, black), "hlg": (white, black)}.items():
        light = getattr(transfer, f"{name}_light")(levels, *ends)
        assert getattr(transfer, f"{name}_level")(light, *ends) == pytest.approx(levels, abs=1e-6)


@pytest.mark.parametrize("name", transfer.__all__)
def test_below_black_is_no_light_and_nan_stays_nan(name):
    curve = getattr(transfer, name)
    assert curve([-0.05] * 3) == pytest.approx([0] * 3, abs=1e-6)
    assert np.isnan(curve([np.nan] * 3)).all()


@pytest.fixture
def claim(tmp_path):
    def claim(standards, **display):
        for id in standards:
            (tmp_path / id).mkdir()
            text = STANDARD.replace("ID", repr(id))
            (tmp_path / id / "standard.py").write_text(text, encoding="utf-8")
        path = write_display(tmp_path, WHITE, standards=standards, display=display)
        return judge_file(path, standard=tuple(tmp_path / id for id in standards))

    return claim


def test_a_claim_implies_keys_of_the_display(claim):
    assert claim({"ours": {}}, bit_depth=10).display.items() >= {"transfer": "pq", "bit_depth": 10}.items()


def test_a_file_that_contradicts_its_claim_is_refused(claim):
    with pytest.raises(InputError, match=r"display.transfer.*this is sdr, but .* ours needs pq"):
        claim({"ours": {}}, transfer="SDR")


def test_claims_that_contradict_each_other_are_refused(claim):
    with pytest.raises(InputError, match=r"needs display.transfer hlg, and ours needs pq"):
        claim({"ours": {}, "theirs": {"curve": "hlg"}})


def test_a_recording_keeps_its_transfer_and_one_without_is_resumed_as_sdr(tmp_path):
    only, journal = "iec62715-5-1.luminance", tmp_path / "readings.jsonl"
    sdr, pq = (write_display(tmp_path, name=f"{n}.yaml", display={"transfer": n}) for n in ("sdr", "pq"))
    judge_file(sdr, tmp_path, only, instrument="sim")
    with pytest.raises(InputError, match="recorded with the transfer sdr, but the display's is pq"):
        judge_file(pq, only=only, data=(journal,))

    header, *rest = journal.read_text(encoding="utf-8").splitlines(keepends=True)
    older = json.loads(header)
    del older["display"]["transfer"]
    journal.write_text("".join([json.dumps(older), "\n", *rest[:-1]]), encoding="utf-8")
    with pytest.raises(InputError, match="began with 'sdr', and now it is 'pq'"):
        judge_file(pq, only=only, instrument="sim", resume=tmp_path)
    assert {r.status for r in judge_file(sdr, only=only, instrument="sim", resume=tmp_path).results} == {
        "reported"
    }
