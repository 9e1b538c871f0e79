"""A person who runs the test from a terminal: what they are asked, and what their answers mean."""

from __future__ import annotations

from contextlib import AbstractContextManager
from dataclasses import replace

from pytest_display.bench import keyboard
from pytest_display.bench.desk import Desk
from pytest_display.bench.operator import Operator, Reply, Task
from pytest_display.bench.prompt import ENTER, STOP, Cover, Prompt
from pytest_display.model.dataset import Answer
from pytest_display.model.errors import BenchFault
from pytest_display.model.needs import Question
from pytest_display.model.wording import duration

# In a row, so that a held-down Enter cannot go on for ever.
_MOST_MENDS = 3


class TerminalPerson(Operator):
    """When not ``attended``, it only shows progress. By default, someone attends if there is a terminal."""

    def __init__(self, attended: bool | None = None) -> None:
        self.present = keyboard.has_terminal() if attended is None else attended
        self.desk = Desk()
        self._mended = 0

    def tell(self, text: str) -> None:
        self.desk.tell(text)

    def ask(self, question: str) -> str:
        return self.desk.put(Prompt(entry=question)) if self.present else super().ask(question)

    def confirm(self, instruction: str) -> None:
        if not self.present:
            super().ask(instruction)
        self.desk.put(Prompt((f"{instruction} Then press Enter.",), {ENTER: "go on"}))

    def carry_out(self, task: Task) -> Reply:
        if not self.present:
            return Reply.SKIP
        if task.state:
            self._mended = 0
        replies = {ENTER: (Reply.DONE, "go on"), "s": (Reply.SKIP, "skip")}
        if task.can_skip_rest:
            replies["a"] = (Reply.SKIP_REST, "skip all like it")
        if task.can_retake:
            replies["r"] = (Reply.RETAKE, "retake the last")
        choices = {key: meaning for key, (_, meaning) in replies.items()} | {STOP: "stop for now"}
        return replies[self.desk.put(Prompt(task.steps, choices, placement=task.placement))][0]

    def mend(self, fault: BenchFault) -> Reply:
        if not self.present or self._mended >= _MOST_MENDS:
            raise fault
        self._mended += 1
        return self.carry_out(Task((str(fault), "Put that right, and go on to read it again.")))

    def takes_back(self, cost: str) -> bool:
        return (
            self.desk.put(Prompt((cost,), {ENTER: "go on", "r": "take it back", STOP: "stop for now"})) == "r"
        )

    def answer(self, question: Question, hint: str = "", with_note: bool = True) -> Answer | None:
        if not self.present:
            return None
        lines = (question.text, hint) if hint else (question.text,)
        prompt = Prompt(lines, {"s": "skip"}, cover=Cover.PART if question.picture else Cover.ALL)
        if question.example:
            return self._figures(question, replace(prompt, entry=f"Like this: {question.example}"))
        if (key := self.desk.put(replace(prompt, choices={"y": "yes", "n": "no", "s": "skip"}))) == "s":
            return None
        return Answer(key == "y", self.ask("A note for the report, or Enter:") if with_note else "")

    def _figures(self, question: Question, prompt: Prompt) -> Answer | None:
        while (typed := self.desk.put(prompt)) != "s":
            try:
                if typed and question.parse:
                    question.parse(typed)
            except ValueError as slip:
                self.tell(f"That will not do: {slip}")
            else:
                if typed:
                    return Answer(True, typed)
        return None

    def seconds_on(self) -> float | None:
        while self.present and (
            typed := self.ask("For how many minutes has the display been on? (Enter: not known)")
        ):
            if typed.replace(",", ".").replace(".", "", 1).isdecimal():
                return float(typed.replace(",", ".")) * 60
            self.tell("Type a number of minutes, such as 45.")
        return None

    def progress(self, done: int, total: int, seconds_left: float, doing: str, waiting: bool = False) -> None:
        self.desk.progress(
            done, total, f"{done} of {total}, about {duration(seconds_left)} left", doing, waiting
        )

    def reading(self, settle_s: float, lit: bool = True) -> AbstractContextManager[None]:
        return self.desk.reading(settle_s, lit)

    def undisturbed(self) -> AbstractContextManager[None]:
        return self.desk.undisturbed()

    def leave(self) -> None:
        self.desk.leave()
