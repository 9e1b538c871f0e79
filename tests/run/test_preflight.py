"""What is said before measuring, what an answer or a skip costs, and logs by a second meter."""

import json
import shutil
import sys

import pytest

from pytest_display.bench.desk import Desk
from pytest_display.bench.devices import Sample
from pytest_display.bench.meters.known import known_of
from pytest_display.bench.operator import Reply
from pytest_display.bench.simulator import bench as simulator
from pytest_display.bench.sources.window import source as window
from pytest_display.bench.terminal import TerminalPerson
from pytest_display.cli import main
from pytest_display.model.dataset import Answer
from pytest_display.model.errors import InputError
from pytest_display.report.facts import meter_facts
from pytest_display.run.display_run import Run
from pytest_display.run.live import devices_for, measure
from pytest_display.run.options import Options
from pytest_display.run.shared_inputs import SharedInputs
from tests.emulators import EMULATORS
from tests.emulators.spotread import SpotreadStandIn
from tests.generators import ResolveEmulator
from tests.harness import judge_file, result_of, simulate, write_display

ISO = {"standards": {"iso12646": {}}}
COLD = {"bench": {"on_for_min": 0}, "simulator": {"on_for_min": 0, "spectral": False}}
SCREEN = {"name": "DP-1", "model": "", "width": 3840, "height": 2160, "bits": 8}


@pytest.fixture
def plan(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(window, "find_screens", lambda: [SCREEN])

    def plan(*options, **sections):
        code = main(["plan", str(write_display(tmp_path, **sections)), *options])
        return code, "".join(capsys.readouterr())

    return plan


@pytest.fixture
def told(monkeypatch):
    """What a simulated operator is told, and when the meter is opened."""
    said, open_ = [], simulator.Devices.open

    def opening(devices, *before):
        devices.operator.tell = said.append
        meter = devices.meter.open
        devices.meter.open = lambda: (said.append("opened"), meter())[1]
        return open_(devices, *before)

    monkeypatch.setattr(simulator.Devices, "open", opening)
    return said


def test_a_plan_names_its_hours_first_and_when_a_person_is_needed(plan):
    code, text = plan("--instrument=i1pro", **ISO)
    first, second = text.splitlines()[:2]
    assert (code, first[:47]) == (0, "This run begins with a log of 12 h 00 min from ")
    assert "calibration lasts 1 h 00 min, so you are needed 12 times during the log" in second
    assert "iso12646." not in text
    assert "you are needed" not in plan("--instrument=i1pro", **ISO, bench={"log_meter": "i1display"})[1]


@pytest.mark.parametrize(("only", "logs"), [("iso12646", False), ("iso12646.warm-up", True)])
def test_logs_of_hours_come_only_with_a_claim_or_by_name(plan, only, logs):
    text = plan(f"--display-only={only}")[1]
    assert ("log from power-on" in text, "come only with a claim" in text) == (logs, not logs)


def test_a_declaration_that_rules_out_a_verdict_is_said_before_the_meter_opens(plan, tmp_path, told):
    sections = ISO | {"meter": {"half_angle_deg": 8}}
    simulate(tmp_path, only="iso12646.instrument", **sections)
    assert told[0].startswith("Warning: there can be no verdict on ISO 12646: ")
    assert (told[1], "half angle" in told[0], told.count(told[0])) == ("opened", True, 1)
    assert told[0] in plan("--instrument=sim", **sections)[1]


def test_a_sound_set_up_draws_no_warning(plan):
    claims = {"iso12646": {}, "ebu3325": {"grade": 1}, "iec61966-5": {}, "iec62715-5-1": {}}
    text = plan("--instrument=sim", standards=claims, display={"bit_depth": 10, "range": "narrow"})[1]
    assert "Warning" not in text
    assert "readings" in text


def test_the_plan_checks_the_windows_depth(plan):
    code, text = plan("--instrument=k10", **ISO, display={"bit_depth": 10})
    assert (code, "says 10 bits, but the window has 8" in text) == (4, True)
    assert plan(**ISO, display={"bit_depth": 10})[0] == 0


def test_the_folder_is_checked(plan, tmp_path, monkeypatch):
    (tmp_path / "file").write_text("")
    assert plan("--display-out=file/run", **ISO)[0] == 4
    (tmp_path / "readings.jsonl").write_text("")
    assert "holds an earlier run's readings" in plan("--display-out=.", **ISO)[1]
    usage = shutil.disk_usage(tmp_path)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage._replace(free=6_000_000))
    with pytest.raises(InputError, match="may need 10 MB, and its disk has 6 MB free"):
        simulate(tmp_path, **ISO)


@pytest.mark.parametrize(("minutes", "refused"), [(719, True), (721, False)])
def test_an_unattended_run_may_last_as_long_as_a_calibration(plan, minutes, refused):
    sections = ISO | COLD | {"simulator": {"calibration_min": minutes}}
    code, _ = plan("--instrument=sim", "--display-unattended", "--display-only=*.warm-up", **sections)
    assert code == 4 * refused


@pytest.mark.parametrize("name", ["i1pro", "argyll"])
def test_an_unattended_log_with_an_i1pro_is_refused_before_any_reading(tmp_path, monkeypatch, name):
    with SpotreadStandIn(lambda: (95, 100, 108)) as meter, ResolveEmulator() as generator:
        monkeypatch.setenv("PATH", meter.path)
        meter.stored_calibration = True
        options = {"instrument": name, "patterns": generator.option, "unattended": True}
        with pytest.raises(InputError, match=r"i1Pro's calibration lasts 1 h.*an operator.*bench\.log_meter"):
            judge_file(write_display(tmp_path, **ISO, bench={"on_for_min": 0}), **options)
    assert ("read" in meter.events, list((tmp_path / "run").iterdir())) == (False, [])


@pytest.mark.parametrize("unattended", [False, True])
def test_a_second_meter_takes_the_log_on_the_first_ones_scale(tmp_path, unattended):
    def run(name, **bench):
        path = write_display(tmp_path, name=name, **ISO | COLD | {"bench": {"on_for_min": 0, **bench}})
        only = ("iso12646.warm-up", "iso12646.instrument")
        return path, only, judge_file(path, instrument="sim", unattended=unattended, only=only)

    alone, (path, only, tied) = run("one.yaml")[2], run("two.yaml", log_meter="i1display")
    assert [(r.status, r.sources) for r in tied.results if r.sources and not r.attested] == [
        ("pass", ["readings.jsonl (log meter)"])
    ]
    assert (tied.exit_code, tied.meter) == (0, alone.meter)
    assert dict(meter_facts(tied))["Log taken by"] == "Simulated colorimeter"
    # The simulated colorimeter reads X, Y and Z times 1.06, 1.04 and 0.97.
    factors = tied.sources[1].corrections[0].rpartition("times ")[2].split(", ")
    assert list(map(float, factors)) == pytest.approx([1 / 1.06, 1 / 1.04, 1 / 0.97], abs=0.002)
    replay = judge_file(path, data=(tmp_path / "run-2/readings.jsonl",), only=only)
    assert [r.value for r in replay.results] == [r.value for r in tied.results]


@pytest.mark.parametrize("kept", [300, -1])
def test_a_second_meters_log_is_resumed_and_then_tied(tmp_path, kept):
    path = write_display(tmp_path, **ISO, bench={"log_meter": "k10"}, simulator={"spectral": False})
    judge_file(path, instrument="sim", only="*.warm-up")
    whole = (journal := tmp_path / "run/readings.jsonl").read_text().splitlines(keepends=True)
    journal.write_text("".join(whole[:kept]))
    assert judge_file(path, instrument="sim", only="*.warm-up", resume=journal.parent).exit_code == 0
    entries = [json.loads(line) for line in journal.read_text().splitlines()]
    assert (sum("due_s" in each for each in entries), entries[-1]["kind"]) == (721, "tie")


def test_a_log_is_not_resumed_with_another_second_meter(tmp_path):
    path = write_display(tmp_path, **ISO, bench={"log_meter": "k10"}, simulator={"spectral": False})
    judge_file(path, instrument="sim", only="*.warm-up")
    begun = (journal := tmp_path / "run/readings.jsonl").read_text().splitlines(keepends=True)[:30]
    journal.write_text("".join(begun).replace("sim-2", "sim-3"))
    with pytest.raises(InputError, match=r"began with the Simulated colorimeter sim-3, and now .* sim-2"):
        judge_file(path, instrument="sim", only="*.warm-up", resume=journal.parent)


def test_a_tie_that_fails_can_be_put_right_on_the_spot(tmp_path, monkeypatch):
    def read(meter):
        first = type(meter) is simulator._Meter
        return Sample((9.0, 9.0, 9.0)) if first and not faults else true_read(meter)

    faults, true_read = [], simulator._Meter.read
    monkeypatch.setattr(simulator._Meter, "read", read)
    monkeypatch.setattr(simulator._Operator, "mend", lambda _, fault: faults.append(fault) or Reply.DONE)
    path = write_display(tmp_path, **ISO, bench={"log_meter": "k10"}, simulator={"spectral": False})
    assert (judge_file(path, instrument="sim", only="*.warm-up").exit_code, len(faults)) == (0, 1)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("gain", "exit_code"), [(1.1, 0), (1.4, 2)])
def test_two_meters_at_the_wire(tmp_path, gain, exit_code):
    def light(gain=1.0):
        return [gain * (0.1 + 100 * (generator.colour_at()[1] / 255) ** 2.2)] * 3

    (folder := tmp_path / "brief").mkdir()
    (folder / "standard.py").write_text(
        "import pytest_display as d\nSTANDARD = d.Standard(id='brief', title='B')"
    )
    (folder / "test_brief.py").write_text(
        "import pytest_display as d\nWHITE = d.Stimulus((255,) * 3)\n"
        "@d.requirement('brief.log', level=d.SHALL, limit=d.between(99, 101),"
        " needs=lambda: [d.Log(WHITE, (0,))])\n"
        "def test_log(readings, judge):\n    judge(readings.log(WHITE).xyz[0, 1])\n"
    )
    with (
        ResolveEmulator() as generator,
        EMULATORS["ca410"](light) as first,
        EMULATORS["k10"](lambda: light(gain)) as second,
    ):
        bench = {"on_for_min": 0, "settle_s": 0, "log_meter": f"k10:{second.port}"}
        path = write_display(tmp_path, standards={"brief": {}}, bench=bench)
        options = {"instrument": f"ca410:{first.port}", "patterns": generator.option, "unattended": True}
        record = judge_file(path, standard=(folder,), **options)
    assert (record.exit_code, first.readings, len(record.sources)) == (exit_code, 1, 2)


@pytest.fixture
def costs(monkeypatch):
    """The operator takes back the first thing that costs a verdict, and nothing after it."""
    said = []
    monkeypatch.setattr(
        simulator._Operator, "takes_back", lambda _, cost: said.append(cost) or len(said) == 1
    )
    return said


@pytest.mark.parametrize(
    ("first", "cost"),
    [
        (Answer(False), "With this answer, there is no verdict on ISO 12646."),
        (None, "Without this answer, there is no verdict on ISO 12646."),
    ],
)
def test_an_answer_that_costs_the_verdict_can_be_taken_back(tmp_path, monkeypatch, costs, first, cost):
    def answer(operator, question, hint="", with_note=True):
        asked.append(hint)
        return first if len(asked) == 1 else Answer(True)

    asked = []
    monkeypatch.setattr(simulator._Operator, "answer", answer)
    monkeypatch.delitem(simulator._DECLARED, "half_angle_deg")
    record = simulate(tmp_path, only="iso12646.instrument", **ISO)
    assert (costs, record.exit_code, len(asked)) == ([cost], 0, 2)
    assert asked[0] == "To answer for good, give meter.half_angle_deg in the display file."


def test_a_person_is_asked_one_thing_at_a_time_and_told_what_is_known(tmp_path, monkeypatch):
    def put(desk, prompt):
        prompts.append(prompt.lines)
        return "" if "r" in prompt.choices else "n" if "bandwidth" in prompt.lines[0] else "y"

    prompts = []
    monkeypatch.setattr(Desk, "put", put)
    run = Run(
        path := write_display(tmp_path, **ISO),
        SharedInputs(Options(path, instrument="sim", only=("*.instrument",))),
    )
    devices = devices_for(run, has_terminal=False)
    devices.operator, devices.known_as = TerminalPerson(attended=True), known_of("i1pro")
    for key in ("accuracy_xy", "bandwidth_nm", "polarisation_xy"):
        monkeypatch.delitem(simulator._DECLARED, key)
    measure(run, devices, tmp_path)
    accuracy, bandwidth, cost = prompts
    assert accuracy[1] == "To answer for good, give meter.accuracy_xy in the display file."
    assert "Known of the i1Pro: 25 (ArgyllCMS's note" in bandwidth[1]
    assert cost == ("With this answer, there is no verdict on ISO 12646.",)
    assert run.inputs.answers["iso12646.instrument"].note == f"No to: {bandwidth[0]}"


def test_a_skip_that_costs_the_verdict_says_so_once_and_can_be_taken_back(tmp_path, monkeypatch, costs):
    def carry_out(operator, task):
        tasks.append(task)
        return Reply.SKIP if len(tasks) in (2, 4, 5) else Reply.DONE

    tasks = []
    monkeypatch.setattr(simulator._Operator, "carry_out", carry_out)
    monkeypatch.setattr(simulator._Stage, "reaches", lambda stage, placement: False)
    record = simulate(tmp_path, only="iso12646.viewing-colour", **ISO)
    assert costs == ["Without this, there is no verdict on ISO 12646."] * 2
    assert (tasks[1].placement, record.exit_code) == (tasks[2].placement, 5)


@pytest.mark.parametrize("said", ["no", "skip"])
def test_one_line_of_a_form_can_cost_the_verdict(tmp_path, costs, said):
    model = {"answers": {"iec62715-5-1.geometry/normal": said}}
    simulate(tmp_path, only="iec62715-5-1.geometry", standards={"iec62715-5-1": {}}, simulator=model)
    assert [cost.partition(", ")[2] for cost in costs] == ["there is no verdict on IEC 62715-5-1."] * 2


def test_what_costs_nothing_is_not_questioned(tmp_path, costs):
    record = simulate(
        tmp_path, only="iso12646.reflection", simulator={"answers": {"iso12646.reflection": "no"}}
    )
    assert (costs, result_of(record, "iso12646.reflection").status) == ([], "fail")
