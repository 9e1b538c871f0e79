"""Takes a log from power-on, or goes on with one that was interrupted."""

from __future__ import annotations

from pytest_display.bench.bench import LONGEST_BREAK_S, Bench
from pytest_display.bench.checks import Checks
from pytest_display.bench.operator import Reply
from pytest_display.bench.patch_reader import Spoilt
from pytest_display.bench.plan import LogRun, Pose
from pytest_display.model.needs import Stimulus
from pytest_display.model.wording import duration

# A display that has been on for longer is no longer cold.
STILL_COLD_S = 5 * 60
_MOST_LOST_IN_A_ROW = 3


def log_name(pose: Pose) -> str:
    placement = pose.placement
    return " ".join(
        map(str, (*placement.position, placement.theta, placement.phi, pose.state.setting))
    ).strip()


def take_log(run: LogRun, bench: Bench, checks: Checks) -> None:
    name, clock = log_name(run.pose), bench.devices.clock
    if not (_go_on(run, bench) or _switch_on(run, bench)):
        return
    state, lost = bench.journal.logs[name], 0
    bench.power_on = state.power_on
    bench.ends_at -= clock.now() - state.power_on
    times = [due for due in run.samples if due > state.last_due_s]
    resting = max(run.samples[min(run.samples)], key=lambda each: (sum(each.rgb), each.area))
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


def _take_samples(stimuli: list[Stimulus], bench: Bench, name: str, due: float) -> None:
    for stimulus in stimuli[:-1]:
        bench.read(stimulus, log=name)
    bench.read(stimuli[-1], log=name, due_s=due)


def _go_on(run: LogRun, bench: Bench) -> bool:
    state = bench.journal.logs.get(log_name(run.pose))
    if not state or bench.devices.clock.now() - state.power_on - max(state.last_due_s, 0) > LONGEST_BREAK_S:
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
