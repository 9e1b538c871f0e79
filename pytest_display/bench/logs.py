"""Takes a log from power-on, or goes on with one that was interrupted."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pytest_display.bench.bench import LONGEST_BREAK_S, Bench
from pytest_display.bench.checks import Checks
from pytest_display.bench.journal import LIVE, LogState
from pytest_display.bench.operator import Reply
from pytest_display.bench.patch_reader import PatchReader, Spoilt
from pytest_display.bench.plan import LogRun, Pose
from pytest_display.model.needs import Stimulus
from pytest_display.model.wording import duration

# A display that has been on for longer is no longer cold.
STILL_COLD_S = 5 * 60
_MOST_LOST_IN_A_ROW = 3
# Two meters that differ by more do not see the same light.
_MOST_APART = 0.2


def log_name(pose: Pose) -> str:
    placement = pose.placement
    return " ".join(
        map(str, (*placement.position, placement.theta, placement.phi, pose.state.setting))
    ).strip()


def take_log(run: LogRun, bench: Bench, checks: Checks) -> bool:
    """Says whether the operator went along with it."""
    devices, journal = bench.devices, bench.journal
    if not devices.log_meter:
        return _log(run, bench, checks, lambda: None)
    first, attended = bench.reader, devices.operator.present
    with devices.logging(devices.log_meter) as source:
        assert source.meter
        number = journal.add_log_meter(source)
        second = bench.reader_for(replace(devices, meter=devices.log_meter, matrix=None))
        tie = partial(_tie, _brightest(run), bench, first, second, source.tied_to)
        state = journal.logs.get(log_name(run.pose))
        if attended:
            devices.operator.confirm(
                f"For the log, put the {source.meter.model} in place of the {source.tied_to}."
            )
        bench.reader, journal.reading_with = second, number
        try:
            # With nobody to renew the first meter's calibration, the tie cannot wait for the end.
            whole = state and state.last_due_s >= max(run.samples)
            if went := bool(whole) or _log(run, bench, checks, (lambda: None) if attended else tie):
                went = bench.arrange(run.pose.state, run.pose.placement) is Reply.DONE and tie()
        finally:
            bench.reader, journal.reading_with = first, LIVE
            first.moved()
    checks.signal_is_due = checks.active
    if attended and not went:
        devices.operator.confirm(f"Put the {source.tied_to} back in place.")
    return went


def _tie(white: Stimulus, bench: Bench, first: PatchReader, second: PatchReader, model: str) -> bool:
    """Both meters read the same white, one after the other."""
    journal, operator = bench.journal, bench.devices.operator
    own = None if journal.tied else second.read(white).xyz
    if operator.present:
        operator.confirm(f"Put the {model} in the place of the other meter, on the same spot.")
    while own and not journal.tied:
        first.moved()
        try:
            if not bench.tolerance.within(_MOST_APART, own, reference := first.read(white).xyz):
                lights = f"{reference[1]:.4g} and {own[1]:.4g} cd/m²"
                cause = f"the two meters read white as {lights}, or in other colours"
                raise Spoilt(cause, remedy=f"Aim the {model} at the same spot as the other.")
            journal.append({"kind": "tie", "source": journal.reading_with, "xyz": own, "to": reference})
        except Spoilt as fault:
            if operator.mend(fault) is not Reply.DONE:
                raise
    second.moved()
    return True


def _brightest(run: LogRun) -> Stimulus:
    return max(run.samples[min(run.samples)], key=lambda each: (sum(each.rgb), each.area))


def _log(run: LogRun, bench: Bench, checks: Checks, after_a_sample: Callable[[], object]) -> bool:
    name, clock = log_name(run.pose), bench.devices.clock
    if not (_go_on(run, bench) or _switch_on(run, bench)):
        return False
    state, lost = bench.journal.logs[name], 0
    bench.power_on = state.power_on
    bench.ends_at -= clock.now() - state.power_on
    times = [due for due in run.samples if due > state.last_due_s]
    resting = _brightest(run)
    for due, following in zip(times, [*times[1:], float("inf")], strict=True):
        bench.done += len(run.samples[due])
        if clock.now() - state.power_on >= following:
            continue
        bench.reader.show(resting.shown(bench.signal))
        bench.wait_until(state.power_on + due, f"logging, {duration(due)} of {duration(times[-1])}")
        stimuli, first_line = (
            sorted(run.samples[due], key=lambda each: each == resting),
            bench.journal.lines + 1,
        )
        try:
            _take_samples(stimuli, bench, name, due)
            lost = 0
        except Spoilt as fault:
            # Hours of log are worth more than one sample, but a bench that never worked must stop at once.
            if (lost := lost + 1) >= _MOST_LOST_IN_A_ROW or state.last_due_s < 0:
                raise
            bench.warn(f"The log has no sample at {duration(due)}: {fault.cause}.")
        if checks.signal_is_due:
            # Only now, so that the first sample is on time.
            taken, lagged = range(first_line, bench.journal.lines + 1), bench.reader.lagging
            try:
                checks.check_signal(resting)
            except Spoilt as fault:
                bench.journal.discard(taken, fault.cause)
                raise
            if bench.reader.lagging and not lagged:
                bench.journal.discard(taken, "the meter lagged")
                _take_samples(stimuli, bench, name, due)
        after_a_sample()
    return True


def _take_samples(stimuli: list[Stimulus], bench: Bench, name: str, due: float) -> None:
    for stimulus in stimuli[:-1]:
        bench.read(stimulus, log=name)
    bench.read(stimuli[-1], log=name, due_s=due)


def can_go_on(state: LogState, now: float) -> bool:
    return now - state.power_on - max(state.last_due_s, 0) <= LONGEST_BREAK_S


def _go_on(run: LogRun, bench: Bench) -> bool:
    state = bench.journal.logs.get(log_name(run.pose))
    if not (state and can_go_on(state, bench.devices.clock.now())):
        return False
    ask = ["Go on with the log only if the display has stayed on. If it has not, skip, and start it again."]
    steps = ask if bench.devices.operator.present else []
    return bench.arrange(run.pose.state, run.pose.placement, *steps) is Reply.DONE


def _switch_on(run: LogRun, bench: Bench) -> bool:
    name, now = log_name(run.pose), bench.devices.clock.now
    if bench.power_on is None or now() - bench.power_on > STILL_COLD_S:
        cold = f"have been off for {duration(run.off_s)}" if run.off_s else "be cold"
        steps = (
            f"A log of {duration(max(run.samples))} starts from power-on, so the display must {cold}.",
            "Switch it on, and go on at once.",
        )
        if bench.arrange(run.pose.state, run.pose.placement, *steps, power_on=True) is not Reply.DONE:
            return False
        bench.power_on = now()
    elif bench.arrange(run.pose.state, run.pose.placement) is not Reply.DONE:
        return False
    if name in bench.journal.logs:
        earlier = bench.journal.contents().of_kind("reading")
        lines = [line for line, entry in earlier.items() if entry.get("log") == name]
        bench.journal.discard(lines, "the log was started again")
    bench.journal.append({"kind": "power-on", "log": name, "at": bench.power_on})
    return True
