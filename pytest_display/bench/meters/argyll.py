"""Every meter that ArgyllCMS knows, through one long-lived ``spotread``."""

from __future__ import annotations

import re
import shutil
import sys
from contextlib import suppress

import numpy as np

from pytest_display.bench.devices import Connection, Sample
from pytest_display.bench.meters.argyll_list import choose_meter
from pytest_display.bench.meters.argyll_set_up import SetUp
from pytest_display.bench.meters.common import Garbled, Silent, grace_s, numbers, triple
from pytest_display.bench.meters.dialogue import Dialogue, Ended
from pytest_display.model.errors import BenchFault, DisplayError, InputError, Misread
from pytest_display.model.meter import MeterInfo
from pytest_display.model.spectrum import Spectrum

START_S = CALIBRATION_S = 60.0
WORST_CASE_S = 90.0
MOST_PROMPTS = 6
_QUIT_S = 1.0
_PROMPT = re.compile(
    r"(?P<menu>key to take a reading:)"
    r"|(?P<retry>any other key to retry:)"
    r"|(?P<failed>Hit any key to retry, or Esc or Q to abort:)"
    r"|(?P<calibrate>or hit Esc or Q to abort:)"
    r"|(?P<optional>abort, or S to skip:)"
)
_RESULT = re.compile(r"Result is XYZ:([^,\n]*)")
_SPECTRUM = re.compile(r"Spectrum from (\S+) to (\S+) nm in (\d+) steps\n(.*)")
_WRONG_POSITION = re.compile(r"wrong position\s*\((.*)\)")
_FAILURE = re.compile(r"(?:Spot read|Calibration) failed.*")
_CHATTER = re.compile(r"needs a calibration|needs calibration|Doing a calibration|Calibration complete")


class Spotread:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.options = connection.options
        self._person = connection.person
        self._dialogue: Dialogue | None = None
        self._prompt: str | None = None
        """What spotread is asking; None while it is busy."""
        self._said = ""
        """What it printed before that."""
        self._instruction = ""
        self._off_screen = False
        self.needs_white = False
        """Its next reading must be of white."""

    @property
    def timeout_s(self) -> float:
        return self.options.timeout_s or WORST_CASE_S

    def open(self) -> MeterInfo:
        listing, self._entry = choose_meter(self._connection)
        self._model = self._entry.title
        set_up = SetUp(self._connection, self._entry, listing.version)
        command = [listing.program, *set_up.flags()]
        # Before 3.2.0, the prompt after a failed calibration stays in spotread's buffer.
        if sys.platform != "win32" and (stdbuf := shutil.which("stdbuf")):
            command = [stdbuf, "-oL", *command]
        self._dialogue = Dialogue(command, listing.environment)
        try:
            self._wait(START_S)
        except Silent:
            raise self._fault(f"did not start within {START_S:g} s") from None
        info, self.needs_white = set_up.describe(self._said), set_up.finds_refresh_rate
        self._reach_menu()
        return info

    def prepare(self) -> None:
        self._reach_menu()

    def read(self) -> Sample:
        for _ in range(MOST_PROMPTS):
            self._reach_menu()
            said = self._trigger()
            if _RESULT.search(said):
                self.needs_white = False
                # A calibration that fell due meanwhile waits for the next reading, so this one is safe first.
                try:
                    return _sample(said)
                except Garbled as answer:
                    raise Misread(f"the {self._model} gave a garbled reading, {answer}") from None
            if position := _WRONG_POSITION.search(said):
                if not self._person.present:
                    raise self._fault("is in the wrong position", f"{position[1]}.")
                self._person.confirm(f"{position[1]}. Then put the meter back on the screen.")
            elif self._prompt in ("menu", "retry"):
                failure = _FAILURE.search(said)
                raise Misread(f"the {self._model} gave no reading ({failure[0] if failure else _gist(said)})")
        raise self._fault(f"gave no reading in {MOST_PROMPTS} tries ({_gist(said)})")

    def close(self) -> None:
        if not self._dialogue:
            return
        try:
            with suppress(Silent, Ended):
                # Quitting takes a q at each of up to two prompts.
                for _ in range(3 if self._prompt else 0):
                    self._dialogue.send("q\n")
                    self._dialogue.expect(_PROMPT, _QUIT_S)
        finally:
            self._dialogue.close()
            self._dialogue = None

    def _trigger(self) -> str:
        """What spotread says to one key."""
        with suppress(Silent):
            self._answer(" ", self.timeout_s)
            return self._said
        problem = f"gave no reading within {self.timeout_s:g} s"
        try:
            self._wait(grace_s(self.timeout_s))
        except Silent:
            remedy = "Check its cable. If it is only slow, raise bench.meter.timeout_s."
            raise self._fault(f"{problem}, and no longer answers", remedy) from None
        raise Misread(f"the {self._model} {problem}")

    def _reach_menu(self) -> None:
        """Answer prompts until spotread offers a reading and the meter is on the screen."""
        try:
            for asked in range(MOST_PROMPTS + 1):
                self._catch_up()
                if self._prompt == "menu" and self._off_screen:
                    dial = " Turn its dial back to measure." if self._entry.instrument == "colormunki" else ""
                    self._person.confirm(f"The meter is calibrated.{dial} Put it back on the screen.")
                    self._off_screen = False
                    self._catch_up()
                if self._prompt == "menu":
                    return
                if asked < MOST_PROMPTS:
                    self._answer(" " if self._prompt == "retry" else self._calibration_key(), CALIBRATION_S)
        except Silent:
            remedy = "Check the meter and its cable. ArgyllCMS before 3.2.0 can hide a failed calibration."
            raise self._fault("stopped answering", remedy) from None
        remedy = "Check that its tile or cap is clean and in place, and its dial if it has one."
        raise self._fault(f"still asks for calibration after {MOST_PROMPTS} tries", remedy)

    def _calibration_key(self) -> str:
        failure = _FAILURE.search(self._said) if self._prompt == "failed" else None
        if self._prompt != "failed":
            self._instruction = _instruction(self._said)
        if not self._person.present:
            if self._prompt == "optional":
                return "s"
            remedy = "Calibrate it with pytest-display doctor just before, or run with an operator."
            raise self._fault(
                f"needs a calibration, and nobody is there to do it ({self._instruction})", remedy
            )
        opening = failure[0] if failure else "The meter needs a calibration"
        self._person.confirm(f"{opening}. {self._instruction}.")
        self._off_screen = True
        return " "

    def _catch_up(self) -> None:
        """Drop the readings that nobody asked for: the meter's own button starts one."""
        if self._prompt is None:
            self._wait(self.timeout_s)
        with suppress(Silent):
            for _ in range(1000):
                self._wait(0)

    def _answer(self, key: str, timeout_s: float) -> None:
        assert self._dialogue
        self._prompt = None
        self._dialogue.send(f"{key}\n")
        self._wait(timeout_s)

    def _wait(self, timeout_s: float) -> None:
        assert self._dialogue
        try:
            self._said, prompt = self._dialogue.expect(_PROMPT, timeout_s)
        except Ended as last_words:
            self._prompt = None
            raise self._why_it_ended(str(last_words)) from None
        self._prompt = prompt.lastgroup

    def _why_it_ended(self, said: str) -> DisplayError:
        gist = _gist(said)
        if self.options.display_type and re.search(r"Diagnostic:.*display type", said, re.IGNORECASE):
            cause = f"the {self._model} has no display type {self.options.display_type!r}"
            return InputError(cause, remedy="spotread -? lists its letters.", key="bench.meter.display_type")
        if self.options.correction and re.search(r"CCMX|CCSS|Colorimeter C", gist):
            cause = f"the {self._model} cannot use {self.options.correction} ({gist})"
            return InputError(cause, remedy="Use a file made for this meter.", key="bench.meter.correction")
        remedy = "Check its cable, and close other programs that use it."
        if sys.platform == "linux" and "initialise communications" in said:
            remedy += " If you lack permission, install ArgyllCMS's udev rules, and plug it in again."
        return BenchFault(f"spotread gave up on the {self._model} ({gist})", remedy=remedy)

    def _fault(self, problem: str, remedy: str = "Unplug it, and plug it in again.") -> BenchFault:
        return BenchFault(f"the {self._model} {problem}", remedy=remedy)


def _sample(said: str) -> Sample:
    xyz = triple(_RESULT.findall(said)[-1].split())
    if not (spectra := _SPECTRUM.findall(said)):
        return Sample(xyz)
    *header, line = spectra[-1]
    first, last, count = triple(header)
    milliwatts = numbers(line.rstrip(", ").split(","), int(count))
    return Sample(xyz, Spectrum(np.linspace(first, last, int(count)), np.array(milliwatts) / 1000))


def _instruction(said: str) -> str:
    """Argyll's own words on where the meter goes, without those about keys."""
    paragraph = re.split(r"\n\n", re.split(r"\s*(?:and then )?[Hh]it any key", said)[0].strip())[-1]
    lines = [line.strip() for line in paragraph.splitlines() if not _CHATTER.search(line)]
    return " ".join(lines).strip(" ,.") or "Put the meter in its calibration position"


def _gist(said: str) -> str:
    if diagnostic := re.search(r"Diagnostic: (.*)", said):
        return diagnostic[1]
    lines = [line.strip() for line in said.splitlines() if line.strip()]
    first = next((n for n, line in enumerate(lines) if re.search(r"(?i)fail|error|doesn't|need", line)), -1)
    return " ".join(lines[first:][:3])[:300] or "it said nothing"
