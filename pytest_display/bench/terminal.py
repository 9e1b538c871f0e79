"""A person at a terminal: prompts, sketches and progress."""

from __future__ import annotations

from rich.console import Console
from rich.padding import Padding
from rich.progress import BarColumn, Progress, TextColumn
from rich.table import Column, Table
from rich.text import Text

from pytest_display.bench import keyboard
from pytest_display.bench.devices import Guide
from pytest_display.bench.instructions import sketch
from pytest_display.bench.operator import Operator, Reply, Task
from pytest_display.model.dataset import Answer
from pytest_display.model.errors import BenchFault
from pytest_display.model.needs import Question
from pytest_display.model.wording import duration

_POLL_S = 0.05
# In a row, so that a held-down Enter cannot go on for ever.
_MOST_MENDS = 3


class TerminalPerson(Operator):
    """When not ``attended``, it only shows progress. By default, someone attends if there is a terminal."""

    def __init__(self, attended: bool | None = None) -> None:
        self.present = keyboard.has_terminal() if attended is None else attended
        self.guide: Guide | None = None
        """The display itself, where it can show the instruction too."""
        self._console = Console(markup=False, highlight=False, emoji=False)
        self._bar: Progress | None = None
        self._mended = 0

    def tell(self, text: str) -> None:
        self._console.print(self._printable(text))

    def ask(self, question: str) -> str:
        if not self.present:
            return super().ask(question)
        self._prompt(question)
        if (typed := keyboard.read_line()).lower() == "q":
            raise KeyboardInterrupt
        return typed

    def confirm(self, instruction: str) -> None:
        self.ask(f"{instruction} Then press Enter.")

    def carry_out(self, task: Task) -> Reply:
        if not self.present:
            return Reply.SKIP
        if task.state:
            self._mended = 0
        if self._bar:
            # A second Enter, pressed during a reading, would take the next one in the wrong place.
            keyboard.drop_typed_ahead()
        self.leave()
        layout = Table.grid(padding=(0, 2))
        words = Text(self._printable("\n".join(task.steps)), style="bold")
        layout.add_row(
            *([Text("\n".join(sketch(task.placement)), no_wrap=True)] if task.placement else []), words
        )
        self._console.print(Padding(layout, (1, 0, 0, 0), expand=False))
        replies = {"": (Reply.DONE, "Enter: go on"), "s": (Reply.SKIP, "s: skip")}
        if task.can_skip_rest:
            replies["a"] = (Reply.SKIP_REST, "a: skip all like it")
        if task.can_retake:
            replies["r"] = (Reply.RETAKE, "r: retake the last")
        keys = "   ".join([*(text for _, text in replies.values()), "q: stop for now"])
        if self.guide and task.placement:
            where = task.placement
            self.guide.guide("\n".join([*task.steps, keys]), where.position, where.theta, where.phi)
        while (key := self._key(keys, in_window=task.placement is not None)) not in replies:
            if key == "q":
                raise KeyboardInterrupt
        return replies[key][0]

    def mend(self, fault: BenchFault) -> Reply:
        if not self.present or self._mended >= _MOST_MENDS:
            raise fault
        self._mended += 1
        return self.carry_out(Task((str(fault), "Put that right, and go on to read it again.")))

    def answer(self, question: Question) -> Answer | None:
        if not self.present:
            return None
        self.leave()
        self._console.print(Text(self._printable(f"\n{question.text}"), style="bold"))
        return self._figures(question) if question.example else self._yes_or_no()

    def _yes_or_no(self) -> Answer | None:
        while (key := self.ask("y: yes   n: no   s: skip").lower()) not in ("y", "yes", "n", "no", "s"):
            pass
        return None if key == "s" else Answer(key[0] == "y", self.ask("A note for the report, or Enter:"))

    def _figures(self, question: Question) -> Answer | None:
        while (typed := self.ask(f"Like this: {question.example}   (s: skip)")).lower() != "s":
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
        return None

    def progress(self, done: int, total: int, seconds_left: float, doing: str) -> None:
        if not self._console.is_terminal:
            return
        if not self._bar:
            one_line = Column(no_wrap=True, overflow="crop", ratio=1)
            self._bar = Progress(
                BarColumn(20),
                TextColumn("{task.description}", markup=False, table_column=one_line),
                console=self._console,
                transient=True,
                expand=True,
                refresh_per_second=4,
            )
            self._bar.add_task("")
            self._bar.start()
        words = self._printable(f"{done} of {total}, about {duration(seconds_left)} left: {doing}")
        self._bar.update(self._bar.task_ids[0], completed=done, total=total, description=words)

    def leave(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None

    def _prompt(self, text: str) -> None:
        self.leave()
        self._console.print(Text(self._printable(f"{text} > "), style="cyan"), end="")

    def _key(self, keys: str, in_window: bool) -> str:
        self._prompt(keys)
        while self.guide and in_window and not keyboard.line_waits(_POLL_S):
            if (key := self.guide.key()) is not None:
                self._console.print(key)
                return key.lower()
        return keyboard.read_line().lower()

    def _printable(self, text: str) -> str:
        return text.encode(self._console.encoding, "replace").decode(self._console.encoding)
