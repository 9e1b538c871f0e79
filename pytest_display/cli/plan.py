"""``pytest-display plan``: what a live run would read, where, and for how long."""

from __future__ import annotations

import argparse
import textwrap
from dataclasses import replace

from pytest_display.bench.plan import LogRun, Pose, Step, Stop, stimuli_of
from pytest_display.model.errors import DisplayError, Exit, InputError
from pytest_display.model.needs import Question, Stimulus, WarmUp
from pytest_display.model.picture import CENTRE
from pytest_display.model.signal import Signal
from pytest_display.model.terminal_text import printable
from pytest_display.model.wording import count, duration, some
from pytest_display.run.display_run import Run
from pytest_display.run.folder import JOURNAL, RUNS, refuse_earlier_readings
from pytest_display.run.live import devices_for
from pytest_display.run.options import Options, add_options
from pytest_display.run.preflight import Preflight
from pytest_display.run.shared_inputs import SharedInputs

_LONGEST_QUESTION = 100
_PHASES = {"start": "at the start", "end": "at the end"}
_LIGHTS = {"diffuse-off": "in the sphere with its lamp off", "45/0": "lit from 45°"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    unused = ("report", "resume", "retake", "lot", "operator", "baseline")
    add_options(parser.add_argument, without=unused, display_as_argument=True)


def run(arguments: argparse.Namespace) -> int:
    given = Options.parsed(vars(arguments))
    options = replace(given, instrument=given.instrument or "argyll")
    run = Run(options.display, SharedInputs(options))
    devices = devices_for(run, has_terminal=True)
    preflight = Preflight.before_opening(run, devices)
    preflight.refuse()
    preflight.refuse_folder(options.out or RUNS)
    if options.out and (options.out / JOURNAL).exists():
        refuse_earlier_readings(options.out)
    plan, lines = preflight.plan, preflight.notes()
    try:
        lines += getattr(devices.patterns, "look_ahead", list)()
    except DisplayError as error:
        # A plan may be made at a desk, for a bench that is elsewhere.
        if given.instrument and isinstance(error, InputError):
            raise
        lines.append(f"On this computer, the run would stop: {error}")
    lines += [""] * bool(lines)
    lines += [f"{number:>4}  {_describe(step, preflight)}" for number, step in enumerate(plan.steps, 1)]
    lines += [f"Reused: {count(len(each), 'reading')} of {each.name}" for each in run.inputs.dataset.sweeps]
    work = f"{count(plan.readings, 'reading')}, {count(plan.placements, 'placement')}"
    meter = f"a meter that takes {preflight.seconds_per_reading:g} s a reading"
    lines += ["", f"{work}, about {duration(preflight.total_s)} with {meter}."]
    if plan.readings and run.inputs.file.bench.signal_check and not devices.by_hand:
        back = ", for which the meter goes back to its first place" if plan.placements > 1 else ""
        lines.append(f"The bench adds a few readings to check itself{back}.")
    for line in lines:
        print(printable(line))
    return Exit.MET


def _describe(step: Step, preflight: Preflight) -> str:
    if isinstance(step, Question):
        more = f" ({count(len(step.parts), 'question')})" if step.parts else ""
        shown = f", showing {step.picture.name}" if step.picture and step.picture.name else ""
        return f"ask{shown}: {textwrap.shorten(step.text, _LONGEST_QUESTION, placeholder=' …')}{more}"
    if isinstance(step, WarmUp):
        wait = f"wait until the display has been on for {duration(step.seconds)}"
        return wait if step.seconds else "note how long the display has been on"
    names = [_name(each, preflight.run.inputs.file.display.signal) for each in stimuli_of(step)]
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
    return f"{step.name}: {count(len(names), 'reading')}, {duration(preflight.seconds(step))}"


def _name(read: Stimulus, signal: Signal) -> str:
    patch = read.but(position=CENTRE, theta=0.0, setting="", light="", phase="").describe(signal)
    return f"{patch} {_PHASES.get(read.phase) or read.phase.replace('-', ' ')}".strip()


def _pose(pose: Pose) -> str:
    place, setting, light = pose.placement, pose.state.setting, pose.state.light
    words = ["centre" if place.position == CENTRE else "({:.3g}, {:.3g})".format(*place.position)]
    words += [f"{place.theta:.3g}° at azimuth {place.phi:.4g}°"] if place.theta else []
    if setting.removeprefix("white-").isdecimal():
        words.append(f"white set to {setting.removeprefix('white-')} cd/m²")
    elif setting:
        words.append(f"display {setting}")
    words += [_LIGHTS.get(light, f"in {light} light")] if light else []
    return ", ".join(words)
