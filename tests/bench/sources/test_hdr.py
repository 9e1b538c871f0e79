"""Putting a display into HDR, and out of it again."""

from contextlib import closing

import pytest

from pytest_display import BenchFault, InputError, Picture, Signal, StaticMetadata
from pytest_display.bench.sources import pgenerator_link
from pytest_display.model.hdr import BT709
from tests.bench.sources.desk import Operator, make
from tests.generators import PGeneratorEmulator, ResolveEmulator
from tests.harness import judge_file, write_display

pytestmark = pytest.mark.usefixtures("no_relock")
PQ = {"bit_depth": 10, "transfer": "pq"}
PEAK = Picture.patch(Signal(**PQ), (712,) * 3, 10, metadata=StaticMetadata(600, 60, 600, 0.05, BT709))
HDR_OUTPUT = {"IS_SDR": 0, "IS_HDR": 1, "COLORIMETRY": 9, "MAX_BPC": 10, "RGB_QUANT_RANGE": 2, "DV_STATUS": 0}


@pytest.fixture
def generator():
    with PGeneratorEmulator(limited=True) as generator:
        generator.stored["DV_STATUS"] = generator.output["DV_STATUS"] = 1
        generator.as_found = dict(generator.stored)
        yield generator


@pytest.mark.parametrize(("transfer", "eotf"), [("pq", 2), ("hlg", 3)])
def test_a_pgenerator_is_switched_to_hdr_and_back(generator, transfer, eotf):
    with closing(make("pgenerator", generator.port, bit_depth=10, transfer=transfer)) as source:
        assert f"{transfer.upper()}, 10-bit RGB, Full range" in source.open()
        assert generator.output.items() >= (HDR_OUTPUT | {"EOTF": eotf}).items()
    assert generator.output == generator.stored == generator.as_found


def test_a_pgenerator_that_was_left_in_hdr_sends_sdr():
    with PGeneratorEmulator() as generator, closing(make("pgenerator", generator.port)) as source:
        generator.stored |= HDR_OUTPUT | {"EOTF": 2}
        source.open()
        assert generator.output.items() >= {"IS_SDR": 1, "IS_HDR": 0, "EOTF": 0, "MAX_BPC": 8}.items()
        assert generator.output["COLORIMETRY"] == 2


def test_sdr_that_its_owner_flags_as_bt2020_stays_so_and_the_report_says_it():
    with PGeneratorEmulator() as generator, closing(make("pgenerator", generator.port)) as source:
        generator.stored["COLORIMETRY"] = 9
        assert (source.open().endswith("flagged as BT.2020"), generator.stored["COLORIMETRY"]) == (True, 9)


def test_a_pictures_metadata_is_sent_once_and_stays(generator):
    with closing(make("pgenerator", generator.port, **PQ)) as source:
        source.open()
        for picture in (PEAK, Picture(PEAK.signal, (0, 0, 0)), PEAK):
            source.show(picture)
        sent = [generator.output[key] for key in ("MAX_CLL", "MAX_FALL", "MAX_LUMA", "MIN_LUMA", "PRIMARIES")]
        assert (sent, generator.colour_at()) == ([600, 60, 600, 500, 0], (712, 712, 712))
        assert generator.commands.count("RESTARTPGENERATOR:") == 2
    assert generator.output == generator.as_found


@pytest.mark.parametrize("fault", ["dropped", "silent", "refused"])
def test_a_pgenerator_is_put_back_after_a_fault(generator, fault, monkeypatch):
    with closing(make("pgenerator", generator.port, **PQ)) as source:
        source.open()
        source.show(PEAK)
        generator.drop_after = 0 if fault == "dropped" else None
        generator.replies["RGB="] = b"O" if fault == "silent" else b"ERR\x02\r"
        with monkeypatch.context() as patch:
            patch.setattr(pgenerator_link, "REPLY_TIMEOUT_S", 0.05 if fault == "silent" else 10)
            with pytest.raises(BenchFault):
                source.show(PEAK)
    assert generator.output == generator.as_found


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("CMD:SET_PGENERATOR_CONF_EOTF", "keeps EOTF at 0"),
        ("CMD:GET_PGENERATOR_CONF_IS_HDR", "no setting IS_HDR"),
    ],
)
def test_a_switch_that_fails_is_a_fault_and_is_undone(generator, command, cause):
    generator.replies[command] = b"ERR\x02\r"
    with closing(make("pgenerator", generator.port, **PQ)) as source, pytest.raises(BenchFault, match=cause):
        source.open()
    assert generator.output == generator.as_found


def test_what_cannot_be_put_back_is_listed():
    operator = Operator()
    with PGeneratorEmulator() as generator:
        source = make("pgenerator", generator.port, operator, **PQ)
        source.open()
        generator.replies["RESTART"] = b"ERR\x02\r"
        source.close()
    assert "could not be put back" in operator.told[-1]
    assert "IS_HDR 0" in operator.told[-1]


def test_over_the_resolve_protocol_the_operator_is_told_what_to_switch_on():
    operator = Operator()
    with ResolveEmulator() as generator, closing(make("resolve", generator.port, operator, **PQ)) as source:
        assert source.open().endswith("PQ and its metadata were set by hand")
        source.show(PEAK)
        source.show(PEAK)
    assert "10-bit RGB with Full output" in operator.told[0]
    assert "'maxcll 1000 400 1000', then 'resolve_hdr'" in operator.told[1]
    assert ["maxcll 600 60 600" in each for each in operator.instructed] == [False, True]


def test_a_source_that_cannot_send_hdr_is_refused_before_the_run(tmp_path):
    with pytest.raises(InputError, match=r"'window' cannot send an HDR signal \(PQ\)"):
        judge_file(write_display(tmp_path, display=PQ), instrument=f"k10:{tmp_path}/absent", unattended=True)


def test_with_nobody_there_resolve_refuses_a_picture_whose_metadata_it_cannot_send():
    attended, alone = (make("resolve", "", Operator(present), **PQ) for present in (True, False))
    assert attended.cannot_draw(PEAK) is alone.cannot_draw(Picture(Signal(**PQ), (0, 0, 0))) is None
    assert "only an operator" in alone.cannot_draw(PEAK)
