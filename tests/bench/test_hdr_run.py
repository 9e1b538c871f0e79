"""Whole runs in HDR: the guards let a real display's limits pass, and still catch a bench's faults."""

import numpy as np
import pytest

from pytest_display import Signal, Stimulus
from pytest_display.bench.plausibility import far_apart
from pytest_display.bench.sources import pgenerator
from pytest_display.metrics.transfer import pq_light
from tests.emulators import EMULATORS
from tests.generators import PGeneratorEmulator
from tests.harness import judge_file, result_of, simulate, write_display

LUMINANCE = "iec62715-5-1.luminance"


@pytest.mark.parametrize("transfer", ["pq", "hlg"])
@pytest.mark.parametrize("sent", ["full", "narrow"])
@pytest.mark.parametrize("taken", ["full", "narrow"])
def test_only_a_real_range_mismatch_is_warned_of(tmp_path, transfer, sent, taken):
    display = {"transfer": transfer, "range": sent, "bit_depth": 10}
    record = simulate(tmp_path, "roll-off", LUMINANCE, display=display, simulator={"range": taken})
    assert (record.exit_code, ["range mismatch" in each for each in record.warnings]) == (
        0,
        [True] * (sent != taken),
    )


def test_a_flat_top_is_no_stuck_pattern_but_a_flat_ramp_is(tmp_path):
    pq = Signal(10, transfer="pq")
    assert [far_apart(Stimulus((code,) * 3), Stimulus((1023,) * 3), pq) for code in (520, 256)] == [
        False,
        True,
    ]
    assert simulate(tmp_path, "stuck-patterns", LUMINANCE, display={"transfer": "pq"}).exit_code == 2


@pytest.mark.parametrize("meter_fails", [False, True])
def test_a_display_behind_a_pgenerator_is_read_in_hdr_and_left_in_sdr(tmp_path, monkeypatch, meter_fails):
    def light():
        levels = np.array(generator.colour_at()) / 1023
        channels = np.minimum(pq_light(levels), 700) if generator.output["EOTF"] == 2 else 100 * levels**2.4
        return tuple(np.array([[0.6, 0.15, 0.2], [0.25, 0.7, 0.05], [0, 0.05, 1]]) @ channels)

    monkeypatch.setattr(pgenerator, "RELOCK_S", 0)
    path = write_display(tmp_path, display={"transfer": "pq", "bit_depth": 10}, bench={"settle_s": 0})
    with PGeneratorEmulator() as generator, EMULATORS["ca410"](light) as meter:
        as_found = dict(generator.output)
        meter.fail("unplugged", after=2 if meter_fails else 999)
        options = {"instrument": f"ca410:{meter.port}", "patterns": generator.option, "unattended": True}
        record = judge_file(path, only=LUMINANCE, **options)
    assert (generator.output, record.exit_code == 2) == (as_found, meter_fails)
    assert "PQ, 10-bit RGB" in record.sources[0].pattern_source
    assert meter_fails or result_of(record, LUMINANCE, colour="white").value == pytest.approx(700)
