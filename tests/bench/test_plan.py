from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from pytest_display import Log, Question, Signal, Stimulus
from pytest_display.bench.plan import LogRun, Stop, make_plan, poses_of, stimuli_of, tidy
from pytest_display.bench.search import find_grey
from pytest_display.run.display_run import Run
from pytest_display.run.live import devices_for
from pytest_display.run.options import Options
from pytest_display.run.preflight import Preflight
from pytest_display.run.shared_inputs import SharedInputs
from tests.harness import write_display

WHITE = Stimulus((255, 255, 255))
STIMULI = st.builds(
    Stimulus,
    rgb=st.sampled_from([(255, 255, 255), (127.2, 127, 127), (127, 127, 127)]),
    position=st.sampled_from([(0.5, 0.5), (0.1, 0.1), (0.9, 0.1)]),
    theta=st.sampled_from([0, 10, -10]),
    phi=st.sampled_from([0, 180]),
)


def test_iso_12646_takes_the_minimum_worked_out_by_hand(tmp_path):
    path = write_display(tmp_path, standards={"iso12646": {}})
    run = Run(path, SharedInputs(Options(path, instrument="sim")))
    plan = Preflight.before_opening(run, devices_for(run, has_terminal=False)).plan
    # 597 × 336 mm from 500 mm: 3 steps left and right, 2 up and down, 3 on each 45° line and to each corner.
    directions = 2 * 3 + 2 * 2 + 4 * 3 + 4 * 3
    assert plan.placements == 1 + 24 + directions
    # The log; nine greys and the 1 % level at the centre; three levels a cell; four a direction.
    assert plan.readings == 721 + 10 + 24 * 3 + directions * 4


@given(st.lists(STIMULI, max_size=30))
def test_each_reading_is_taken_once_and_each_place_visited_once(needs):
    plan = make_plan(needs)
    taken = [stimulus for step in plan.steps for stimulus in stimuli_of(step)]
    assert (len(taken), set(taken)) == (len(set(taken)), set(map(tidy, needs)))
    assert plan.placements == len({pose for step in plan.steps for pose in poses_of(step)})


def test_logs_share_one_power_on_and_come_first_and_off_comes_last():
    off = Question("a.b", "?", setting="off")
    logs = [Log(WHITE, (0, 60)), Log(WHITE, (0, 600), off_s=7200)]
    first, second, last = make_plan([off, WHITE, *logs]).steps
    assert (type(first), list(first.samples), first.size, first.off_s) == (LogRun, [0, 60, 600], 3, 7200)
    assert (type(second), last) == (Stop, off)


def test_lamps_and_the_white_standard_change_as_seldom_as_can_be():
    needs = [
        WHITE.but(light=light, target=target)
        for target in ("", "white-standard")
        for light in ("diffuse", "directed", "")
    ]
    states = [step.pose.state for step in make_plan(needs).steps]
    changes = [(a.light != b.light, a.target != b.target) for a, b in pairwise(states)]
    assert [sum(kind) for kind in zip(*changes, strict=True)] == [2, 3]


@given(st.floats(1.5, 3), st.floats(0, 0.005), st.sampled_from([Signal(), Signal(10, "narrow")]))
def test_the_search_finds_one_percent(gamma, black, signal):
    def share(code):
        read.append(code)
        return black + (1 - black) * float(signal.levels(code)) ** gamma

    read = []
    code = find_grey(0.01, signal, share)
    assert len(read) <= 8
    assert 0.009 < share(code) < 0.011
