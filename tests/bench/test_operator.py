"""A person at a real terminal, and runs that are cut short."""

import json
import os
import random
import re
import select
import shlex
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from tests.emulators import EMULATORS
from tests.generators import ResolveEmulator
from tests.harness import judge_file, write_display

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal and signals")
PYTEST = [sys.executable, "-m", "pytest", "--display=dut.yaml", "--display-report=none"]
CLAIM = {"standards": {"iso12646": {}}}


class Terminal:
    def __init__(self, descriptor, process):
        self._descriptor, self.process, self.seen = descriptor, process, ""

    def expect(self, words):
        """All that was shown up to these words."""
        return self.expect_any(words).removesuffix(words)

    def expect_any(self, *endings):
        """All that was shown, to the end of the first of these."""
        deadline = time.monotonic() + 60
        while not (found := re.search("|".join(map(re.escape, endings)), self.seen)):
            assert select.select([self._descriptor], [], [], max(deadline - time.monotonic(), 0))[0], (
                self.seen
            )
            self.seen += os.read(self._descriptor, 65536).decode(errors="replace")
        shown, self.seen = self.seen[: found.end()], self.seen[found.end() :]
        return shown

    def press(self, keys):
        os.write(self._descriptor, keys.encode())

    def reply(self, words, line=""):
        shown = self.expect(words)
        self.press(f"{line}\n")
        return shown


@contextmanager
def terminal(folder, command):
    ours, theirs = os.openpty()
    environment = os.environ | {"COLUMNS": "200", "TERM": "xterm", "NO_COLOR": "1"}
    with subprocess.Popen(
        command, cwd=folder, stdin=theirs, stdout=theirs, stderr=theirs, env=environment
    ) as process:
        try:
            yield Terminal(ours, process)
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)


def results(folder):
    content = json.loads((folder / "run/results.json").read_text(encoding="utf-8"))
    return {result["requirement"]: result for result in content["results"]}


def test_an_operator_retakes_skips_stops_and_resumes(tmp_path):
    def light():
        luminance = gain * (0.1 + 150 * (generator.colour_at((0.5, 0.5))[1] / 255) ** 2.2)
        return (0.96 * luminance, luminance, 0.82 * luminance)

    gain, keys = 1.0, "q: stop for now"
    write_display(tmp_path, **CLAIM, bench={"settle_s": 0})
    with ResolveEmulator() as generator, EMULATORS["ca410"](light) as meter:
        devices = [f"--instrument=ca410:{meter.port}", f"--display-patterns={generator.option}"]
        with terminal(
            tmp_path,
            [*PYTEST, *devices, "--display-out=run", "-k", "(tone_uniformity and white) or reflection"],
        ) as person:
            assert "Aim the meter at the centre" in person.reply(keys)
            assert "60 mm from the left and 34 mm from the top" in person.expect(keys)
            gain = 0.5
            person.reply(">")
            person.expect(keys)
            gain = 0.98
            person.reply(">", "r")
            assert "60 mm from the left" in person.reply(keys)
            person.reply(keys, "s")
            person.reply(keys, "q")
            person.expect("To go on:")
            command = shlex.split(re.sub(r"\x1b\[[\d;]*m", "", person.expect("=run")) + "=run")
            assert person.process.wait(30) == 2
        assert command[-1] == "--display-resume=run"

        with terminal(tmp_path, [sys.executable, "-m", *command]) as person:
            assert "the centre" in person.reply(keys)
            for _ in range(23):
                assert "Aim the meter" in person.reply(keys)
            assert "light has not changed" in person.reply(keys)
            assert "Switch the display off" in person.reply(keys)
            person.reply("s: skip >", "y")
            person.reply("or Enter:", "matt finish")
            person.expect("Exit 0")
    found = results(tmp_path)
    assert (found["iso12646.tone-uniformity"]["status"], found["iso12646.tone-uniformity"]["value"] < 1) == (
        "pass",
        True,
    )
    assert found["iso12646.reflection"]["checks"][0]["note"] == "matt finish"


def test_kill_9_at_many_moments_loses_no_reading(tmp_path):
    path = write_display(tmp_path, **CLAIM, simulator={"presets": ["iso-class-b"], "spectral": False})
    whole = judge_file(path, instrument="sim", out=tmp_path)
    size, journal = (tmp_path / "readings.jsonl").stat().st_size, tmp_path / "run/readings.jsonl"
    (tmp_path / "run").mkdir()
    seeded, kept, cut_short = random.Random(9), b"", 0
    for share in sorted(
        [*(seeded.uniform(0, 0.7) for _ in range(3)), *(seeded.uniform(0.75, 0.97) for _ in range(5))]
    ):
        command = [*PYTEST, "--instrument=sim", "--display-resume=run"]
        with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as process:
            while process.poll() is None and not (
                journal.exists() and journal.stat().st_size > max(share * size, len(kept))
            ):
                time.sleep(0.0005)
            process.send_signal(signal.SIGKILL)
        assert journal.read_bytes().startswith(kept)
        kept = journal.read_bytes().rpartition(b"\n")[0]
        cut_short += b'"answer"' not in kept
    resumed = judge_file(path, instrument="sim", resume=tmp_path / "run")
    assert cut_short >= 3
    assert journal.read_bytes().startswith(kept)
    assert resumed.verdicts == whole.verdicts == {"iso12646": "class B"}
    assert [result.status for result in resumed.results] == [result.status for result in whole.results]


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "q"])
def test_ctrl_c_releases_the_meter_and_says_how_to_go_on(tmp_path, name):
    def light():
        luminance = 0.1 + generator.colour_at((0.5, 0.5))[1] ** 2 / 400
        return (luminance, luminance, luminance)

    write_display(tmp_path, **CLAIM, bench={"settle_s": 0, "on_for_min": 0})
    with ResolveEmulator() as generator, EMULATORS["ca410"](light) as meter:
        devices = [f"--instrument=ca410:{meter.port}", f"--display-patterns={generator.option}"]
        with terminal(tmp_path, [*PYTEST, *devices, "--display-unattended", "--display-out=run"]) as person:
            person.expect("logging")
            if name == "q":
                person.press("q")
            else:
                person.process.send_signal(getattr(signal, name))
            assert "the run was interrupted" in person.expect("--display-resume=run")
            assert person.process.wait(30) == 2
    assert '"due_s": 0.0' in (tmp_path / "run/readings.jsonl").read_text()
