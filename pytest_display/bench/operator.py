"""The operator, as the bench sees them."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from enum import Enum, auto

from pytest_display.bench.devices import Placement
from pytest_display.model.dataset import Answer
from pytest_display.model.errors import BenchFault
from pytest_display.model.needs import Question


@dataclass(frozen=True)
class State:
    """The display and the light on it. The fields are those of ``Stimulus``."""

    setting: str = ""
    light: str = ""
    target: str = ""


@dataclass(frozen=True)
class Task:
    """Something to do before the next reading."""

    steps: tuple[str, ...]
    state: State | None = None
    placement: Placement | None = None
    power_on: bool = False
    can_retake: bool = False
    can_skip_rest: bool = False


class Reply(Enum):
    DONE = auto()
    SKIP = auto()
    SKIP_REST = auto()
    RETAKE = auto()


class Operator:
    """Nobody: an unattended run. Subclasses are a person at a terminal, and the simulator's."""

    present = False

    def tell(self, text: str) -> None:
        """Show a line, and go on."""

    def confirm(self, instruction: str) -> None:
        self.ask(instruction)

    def ask(self, question: str) -> str:
        remedy = "Run it in a terminal, without --display-unattended."
        raise BenchFault(f"this needs a person, and nobody is present: {question}", remedy=remedy)

    def carry_out(self, task: Task) -> Reply:
        return Reply.SKIP

    def mend(self, fault: BenchFault) -> Reply:
        """A patch gave no usable reading. Whoever cannot put that right raises the fault."""
        raise fault

    def answer(self, question: Question, hint: str = "", with_note: bool = True) -> Answer | None:
        return None

    def takes_back(self, cost: str) -> bool:
        """Their last answer or skip has this cost."""
        self.tell(f"Warning: {cost}")
        return False

    def seconds_on(self) -> float | None:
        """How long the display has been on."""
        return None

    def progress(self, done: int, total: int, seconds_left: float, doing: str, waiting: bool = False) -> None:
        """Called before each reading, and now and then while ``waiting``."""

    def reading(self, settle_s: float, lit: bool = True) -> AbstractContextManager[None]:
        """Around each use of the meter: the picture is in view, and has had no text on it for so long."""
        return nullcontext()

    def undisturbed(self) -> AbstractContextManager[None]:
        """Around timed steps, where text on the screen or a pause to read it would change the result."""
        return nullcontext()

    def leave(self) -> None:
        """The measuring is over."""
