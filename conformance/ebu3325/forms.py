"""What the operator is asked to look at. Yes is always the good answer."""

from __future__ import annotations

from collections.abc import Iterable

from pytest_display import Display, Judge, Question, Readings

from .stimuli import pattern

Form = dict[str, Question]
"""The questions, by the line of the checklist that each answers."""


def ask(key: str, text: str, name: str, display: Display) -> Question:
    return Question(f"ebu3325.{key}", text, pattern(name, display))


def sub_black(display: Display) -> Question:
    """It serves clauses 2.1.3 and 2.16."""
    text = "Raise the black level for a moment, then put it back. Did the bars below black show?"
    return ask("ringing/sub-black", text, "ebu-pluge", display)


def fill_in(lines: Iterable[tuple[str, Question]], readings: Readings, judge: Judge) -> None:
    for line, question in lines:
        judge.check(line, readings.answer(question.key))
