"""``pytest-display plan``: what a live run would read, where, and for how long."""

from __future__ import annotations

import argparse
from dataclasses import replace

from pytest_display.bench.devices import Placement
from pytest_display.bench.plan import LogRun, Pose, Step, Stop, seconds_of, stimuli_of
from pytest_display.model.errors import Exit
from pytest_display.model.needs import Question, WarmUp
from pytest_display.model.picture import CENTRE
from pytest_display.model.signal import Signal
from pytest_display.model.terminal_text import printable
from pytest_display.model.wording import count, duration, some
from pytest_display.run.display_run import Run
from pytest_display.run.live import devices_for, plan_for
from pytest_display.run.options import Options, add_options
from pytest_display.run.shared_inputs import SharedInputs

# Only an open meter knows its own speed.
SECONDS_PER_READING = 2.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    unused = ("out", "report", "resume", "retake", "lot", "operator", "baseline")
    add_options(parser.add_argument, without=unused, display_as_argument=True)


def run(arguments: argparse.Namespace) -> int:
    options = Options.parsed(vars(arguments))
    options = replace(options, instrument=options.instrument or "argyll")
    run = Run(options.display, SharedInputs(options))
    plan, bench = plan_for(run, devices_for(run, has_terminal=True)), run.inputs.file.bench
    for number, step in enumerate(plan.steps, 1):
        print(printable(f"{number:>4}  {_describe(step, run.inputs.file.display.signal)}"))
    for sweep in run.inputs.dataset.sweeps:
        print(printable(f"Reused: {count(len(sweep), 'reading')} of {sweep.name}"))
    if plan.left_out:
        print(f"Left out, as nobody is present: {count(len(plan.left_out), 'step')}")
    seconds = plan.seconds(bench.settle_s + SECONDS_PER_READING * bench.average, not options.unattended)
    work = f"{count(plan.readings, 'reading')}, {count(plan.placements, 'placement')}"
    print(f"\n{work}, about {duration(seconds)} with a meter that takes {SECONDS_PER_READING:g} s a reading.")
    return Exit.MET


def _describe(step: Step, signal: Signal) -> str:
    if isinstance(step, Question):
        return f"question: {step.key}"
    if isinstance(step, WarmUp):
        return (
            f"wait until the display has been on for {duration(step.seconds)}"
            if step.seconds
            else "note the time on"
        )
    names = [each.but(**_NO_POSE).describe(signal) for each in stimuli_of(step)]
    if isinstance(step, LogRun):
        log = f"log from power-on for {duration(max(step.samples))}"
        return (
            f"{_pose(step.pose)}: {log}, {count(step.size, 'reading')} of {some(list(dict.fromkeys(names)))}"
        )
    if isinstance(step, Stop):
        shares = [take.share for take in step.takes]
        names = [
            f"the {share:.0%} grey" if share else name for name, share in zip(names, shares, strict=True)
        ]
        return f"{_pose(step.pose)}: {some(names, 5)}"
    seconds = seconds_of(step, SECONDS_PER_READING, False)
    return f"{step.name}: {count(len(names), 'reading')}, {duration(seconds)}"


_NO_POSE: dict[str, object] = {"position": CENTRE, "theta": 0.0, "setting": "", "light": ""}


def _pose(pose: Pose) -> str:
    place: Placement = pose.placement
    words = ["centre" if place.position == CENTRE else "({:.3g}, {:.3g})".format(*place.position)]
    words += [f"{place.theta:.3g}° at azimuth {place.phi:.4g}°"] if place.theta else []
    words += [
        f"{kind} {word}"
        for kind, word in (("display", pose.state.setting), ("light", pose.state.light))
        if word
    ]
    return ", ".join(words)
