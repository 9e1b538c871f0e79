"""Puts a question to the operator, one thing at a time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from pytest_display.bench.bench import Bench
from pytest_display.model.dataset import Answer
from pytest_display.model.needs import Question


def ask(question: Question, bench: Bench, hint: Callable[[Question, str], str]) -> Answer | None:
    """``hint`` says how the display file answers for good: the question, or the part with that key."""
    operator = bench.devices.operator
    if question.picture and bench.devices.patterns.cannot_draw(question.picture):
        question = replace(question, text=f"Play the pattern {question.picture.name}. {question.text}")
    elif question.picture:
        bench.reader.show(question.picture)
    if not question.parts:
        return operator.answer(question, hint(question, ""))
    answer = None
    for text, key in question.parts:
        answer = operator.answer(replace(question, text=text), hint(question, key), with_note=False)
        if not (answer and answer.passed):
            return answer and Answer(False, f"No to: {text}")
    return answer
