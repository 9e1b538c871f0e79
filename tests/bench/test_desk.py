"""When text is on the display, on a clock that only sleeping moves."""

import time
from operator import length_hint
from types import SimpleNamespace

import pytest

from pytest_display.bench import desk as module
from pytest_display.bench import keyboard, stop_key
from pytest_display.bench.prompt import Cover, Prompt
from pytest_display.bench.terminal import TerminalPerson

SETTLE_S = 0.5


class Display:
    def __init__(self):
        self.now, self.shown, self.since, self.history = 100.0, None, 0.0, []
        self.answers, self.was_covered = [], False

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds

    def prompt(self, prompt):
        if self.shown:
            self.history.append((self.shown, self.now - self.since))
        self.shown, self.since = prompt, self.now

    def answer(self):
        asks = self.shown and (self.shown.choices or self.shown.entry)
        return self.answers.pop(0) if asks or self.answers == ["q"] else None

    def uncover(self):
        if self.was_covered:
            self.since = self.now
        return self.was_covered

    @property
    def clear_for(self):
        return None if self.shown else self.now - self.since


@pytest.fixture
def display(monkeypatch):
    display = Display()
    monkeypatch.setattr(module, "time", display)
    monkeypatch.setattr(keyboard, "line_waits", lambda seconds: False)
    return display


@pytest.fixture
def person(display):
    person = TerminalPerson(attended=True)
    person.desk.guide = display
    yield person
    person.leave()


def read(person, display, patches=1):
    for done in range(patches):
        person.progress(done, patches, 120, "white")
        with person.reading(SETTLE_S):
            assert display.clear_for >= SETTLE_S
            display.sleep(2)


def test_progress_shows_between_readings_and_costs_under_a_tenth(person, display):
    person.tell("i1Pro: 30 readings, about 2 min.")
    read(person, display, 30)
    glances = [(prompt.status, seconds) for prompt, seconds in display.history if prompt.cover is Cover.EDGE]
    assert glances[0] == ("5 of 30, about 2 min left", 1.0)
    assert 3 <= len(glances) <= 6


def test_timed_steps_get_no_text_and_no_pause(person, display):
    with person.undisturbed():
        person.progress(0, 1, 3600, "burning in", waiting=True)
        person.tell("Warning: the meter is warm.")
        read(person, display, 10)
    assert (display.history, display.now) == ([], 120.0)


def test_the_line_of_a_wait_has_gone_before_the_reading(person, display):
    person.progress(0, 9, 3600, "logging", waiting=True)
    assert display.shown.status == "0 of 9, about 1 h 00 min left: logging"
    read(person, display)


@pytest.mark.parametrize("upset", ["a recalibration", "another window"])
def test_the_picture_settles_again(person, display, upset):
    display.answers, display.was_covered = [""], upset == "another window"
    with person.reading(SETTLE_S):
        if upset == "a recalibration":
            person.confirm("Put the meter back.")
        assert display.clear_for == SETTLE_S


def test_a_reading_that_is_typed_leaves_its_patch_alone(person, display):
    display.answers = ["95 100 108"]
    with person.reading(SETTLE_S):
        assert person.ask("Reading") == "95 100 108"
    assert [prompt.cover for prompt, _ in display.history] == [Cover.ON_DEMAND]


def test_what_was_told_shows_with_the_next_prompt_and_goes_with_its_answer(person, display):
    display.answers = ["x", "YES", " Q "]
    person.tell("About 9 min.")
    assert person.desk.put(Prompt(("Is it dark?",), {"y": "yes"})) == "y"
    assert (display.history[-1][0].notes, display.shown) == (("About 9 min.",), Prompt(("One moment…",)))
    with pytest.raises(KeyboardInterrupt):
        person.ask("A note")


def test_q_on_the_display_ends_the_wait_for_a_meter(person, display):
    person.tell("Calibrating.")
    display.answers = ["q"]
    with pytest.raises(KeyboardInterrupt):
        time.sleep(20)


@pytest.mark.parametrize(("keys", "stops"), [(["q"], True), (["Q", "\n"], True), (["Q1", "q", "7\n"], False)])
def test_only_a_q_by_itself_stops_from_the_terminal(monkeypatch, keys, stops):
    pressed, stopped = iter([*keys, "", ""]), []
    over = SimpleNamespace(wait=lambda seconds: not length_hint(pressed))
    monkeypatch.setattr(keyboard, "keys_pressed", lambda: next(pressed))
    monkeypatch.setattr(stop_key, "_interrupt", lambda: stopped.append(True))
    stop_key._watch(None, True, over)
    assert bool(stopped) is stops
