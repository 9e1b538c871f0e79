"""The product shows a patch, an emulated display makes the light, and an emulated meter reads it."""

import sys

import pytest

from tests.emulators import EMULATORS
from tests.emulators.no_pauses import drop_pauses
from tests.generators import PGeneratorEmulator, ResolveEmulator
from tests.harness import judge_file, result_of, write_display

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
CALIBRATION = "iso12646.calibration"
FIELDS = "BEGIN_DATA_FORMAT\nXYZ_X XYZ_Y XYZ_Z\nEND_DATA_FORMAT"
CCMX = f"CCMX\n{FIELDS}\nBEGIN_DATA\n1 0 0\n0 1.1 0\n0 0 1\nEND_DATA\n"


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    drop_pauses(monkeypatch)


def light_of(generator, white=150):
    def light():
        luminance = 0.15 + (white - 0.15) * (generator.colour_at((0.5, 0.5))[1] / 255) ** 2.3
        return (0.9642 * luminance, luminance, 0.8251 * luminance)

    return light


def measure(folder, name, meter, generator, resume=None, **meter_options):
    (folder / "limits.yaml").write_text(f"- {{requirement: {CALIBRATION}, min: 140, max: 170}}")
    bench = {"settle_s": 0, "meter": {"timeout_s": 1, **meter_options}}
    options = {"instrument": f"{name}:{meter.port}", "patterns": generator.option, "unattended": True}
    path = write_display(folder, bench=bench)
    return judge_file(path, only=CALIBRATION, limits=folder / "limits.yaml", resume=resume, **options)


@pytest.mark.parametrize("name", EMULATORS)
@pytest.mark.parametrize(
    ("white", "exit_code", "kind"), [(150, 0, ResolveEmulator), (130, 1, PGeneratorEmulator)]
)
def test_the_verdict_equals_the_models(tmp_path, name, white, exit_code, kind):
    with kind() as generator, EMULATORS[name](light_of(generator, white)) as meter:
        record = measure(tmp_path, name, meter, generator)
    result = result_of(record, CALIBRATION)
    assert (record.exit_code, record.simulated, record.warnings) == (exit_code, False, [])
    assert result.value == pytest.approx(white, rel=2e-3)
    assert [result.details[key].value for key in ("gamma", "x", "y")] == pytest.approx(
        [2.3, 0.3457, 0.3585], rel=3e-3
    )
    assert record.meter["model"] == record.sources[0].meter.model != ""


@pytest.mark.parametrize("fault", ["silent", "garbled", "unplugged"])
def test_a_failing_meter_ends_the_run_and_a_resume_finishes_it(tmp_path, fault):
    with ResolveEmulator() as generator:
        with EMULATORS["ca410"](light_of(generator)) as meter:
            meter.fail(fault, after=6, times=99)
            assert measure(tmp_path, "ca410", meter, generator).exit_code == 2
        kept = (tmp_path / "run/readings.jsonl").read_text()
        assert kept.count('"kind": "reading"') == 6
        with EMULATORS["ca410"](light_of(generator)) as meter:
            record = measure(tmp_path, "ca410", meter, generator, resume=tmp_path / "run")
    assert (record.exit_code, (tmp_path / "run/readings.jsonl").read_text().startswith(kept)) == (0, True)


def test_a_generator_that_drops_ends_the_run(tmp_path):
    with PGeneratorEmulator(drop_after=5) as generator, EMULATORS["ca410"](light_of(generator)) as meter:
        record = measure(tmp_path, "ca410", meter, generator)
    assert (record.exit_code, len(record.problems)) == (2, 1)


def test_a_matrix_is_applied_and_recorded(tmp_path):
    (tmp_path / "panel.ccmx").write_text(CCMX)
    with ResolveEmulator() as generator, EMULATORS["ca410"](light_of(generator)) as meter:
        record = measure(tmp_path, "ca410", meter, generator, correction="panel.ccmx")
    assert result_of(record, CALIBRATION).value == pytest.approx(165, rel=1e-3)
    assert record.sources[0].corrections == ("matrix of panel.ccmx",)
