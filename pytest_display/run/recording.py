"""Gathers a judged display into its run record."""

from __future__ import annotations

import os
from datetime import date, datetime
from typing import Any

import numpy as np
from pydantic import BaseModel

from pytest_display.evidence.account import account_for
from pytest_display.judging.cases import Case
from pytest_display.judging.inputs import Inputs
from pytest_display.judging.set_up import doubts_on
from pytest_display.judging.terms import terms_of
from pytest_display.judging.trials import is_declared
from pytest_display.judging.verdict import FAIL, INCOMPLETE, exit_code_of, gravest, verdict_of
from pytest_display.model.errors import BenchFault, Exit, NotMeasured
from pytest_display.model.record import FORMAT, InputRecord, Result, RunRecord, StandardRecord, Status
from pytest_display.run.advice import next_steps
from pytest_display.run.display_run import Run
from pytest_display.version import __version__

STOPPED_BEFORE = "the run stopped before this test"
_RULES = {
    "simple": "Simple acceptance: a value within its limit passes, whatever its uncertainty.",
    "guard-band": "Guard band: a value passes only if the whole of its 95 % interval is within its limit.",
}
_KNOWN = (
    "U is the expanded uncertainty (k = 2), from the meter's declared accuracy and repeatability and the"
    " scatter of repeats. Errors common to the meter's readings are propagated as such. Placement, stray"
    " light and the display's own drift are not included."
)
_UNKNOWN = (
    "Uncertainty is unknown, because meter.accuracy_percent and meter.accuracy_xy are not both declared."
)


def overdue_meter(inputs: Inputs, on: date) -> str:
    due = inputs.file.meter.calibration_due
    return f"the meter's calibration was due on {due}" if due and on > due else ""


def record_of(run: Run) -> RunRecord:
    inputs, file, options = run.inputs, run.inputs.file, run.shared.options
    for case in run.selected:
        if case.key not in run.results:
            run.results[case.key] = result = run.stopped(case, NotMeasured(STOPPED_BEFORE))
            result.decides = _not_run(case, inputs).decides
    order = {case.key: at for at, case in enumerate(run.cases)}
    results = sorted(run.results.values(), key=lambda r: (order.get(r.key, len(order)), r.key))
    results += _gone_since_baseline(run, {*order, *run.results})
    deselected = [_not_run(case, inputs) for case in run.cases if case.key not in run.results]
    measured = _times_of_readings(inputs)
    problems = list(run.problems)
    problems += [BenchFault(text) for text in inputs.dataset.faults if text not in map(str, run.problems)]
    faults, doubts = doubts_on(inputs, results)
    problems += [fault for fault in faults if str(fault) not in map(str, problems)]
    warnings = _warnings(run, doubts)
    if overdue := overdue_meter(inputs, measured[-1].date() if measured else run.started.date()):
        warnings.insert(0, f"Overdue meter: {overdue}.")
        if file.production.overdue_meter == "stop" and not problems:
            problems.append(BenchFault(overdue))

    standards, verdicts = [], {}
    for id, standard in inputs.standards.items():
        own = [result for result in (*results, *deselected) if result.standard == id]
        claim, claimed = inputs.claim(id), id in file.standards
        remarks: list[str] = []
        if claimed:
            verdicts[id], remarks = verdict_of(standard, own)
            if (faults and verdicts[id] == FAIL) or (problems and verdicts[id] not in (FAIL, INCOMPLETE)):
                verdicts[id], remarks = INCOMPLETE, ["The run cannot be relied on."]
        used = {key: standard.open_points[key] for result in own for key in result.open_points}
        about = (
            standard.title,
            standard.edition,
            standard.subject,
            claimed,
            _keys(claim),
            claim.claimed_grade,
        )
        standards.append(
            StandardRecord(id, *about, list(standard.grades), remarks, used, [*standard.data_sheet])
        )

    bad_input = list(dict.fromkeys(result.finding for result in results if result.bad_input))
    codes = [exit_code_of(results, verdicts.values(), survey=not file.standards), run.other_tests]
    codes += [problem.exit_code for problem in problems] + [Exit.BAD_INPUT for _ in bad_input]
    # Each test can pass for some grade while no one grade is shown.
    excused = {result.standard for result in deselected if result.decides}
    codes += [
        Exit.INCOMPLETE for id, verdict in verdicts.items() if verdict == INCOMPLETE and id not in excused
    ]
    surveyed = not (file.standards or options.instrument or options.is_fleet or options.limits)
    return RunRecord(
        FORMAT,
        inputs.dataset.simulated,
        verdicts,
        results,
        exit_code=int(gravest(codes)),
        version=__version__,
        started=run.started.isoformat(timespec="seconds"),
        finished=datetime.now().astimezone().isoformat(timespec="seconds"),
        measured=[moment.isoformat(timespec="seconds") for moment in measured],
        display=_keys(file.display),
        meter=_keys(inputs.conditions.meter),
        room=_keys(inputs.conditions.room),
        lab=_keys(file.lab),
        production=_keys(file.production),
        logo=run.logo,
        decision_rule=_RULES[file.decision_rule],
        uncertainty=_KNOWN if is_declared(inputs.conditions.meter) else _UNKNOWN,
        standards=standards,
        sources=inputs.dataset.sources,
        inputs=[InputRecord(os.path.abspath(path), each.sha256) for path, each in run.ledger.items()],
        options=_to_judge_again(run),
        problems=[*map(str, problems), *bad_input],
        warnings=warnings,
        advice=next_steps(run) if surveyed else [],
        limit_set=run.shared.limit_set,
        readings=account_for(inputs.sweeps, results),
        deselected=list(dict.fromkeys(r.requirement for r in deselected if inputs.is_claimed(r.standard))),
    )


def _not_run(case: Case, inputs: Inputs) -> Result:
    """A test that the verdict could do without may still have a miss to show."""
    terms = terms_of(case, inputs)
    result = terms.blank()
    result.decides |= terms.decides
    return result


def _keys(section: BaseModel) -> dict[str, Any]:
    return section.model_dump(mode="json", exclude_none=True, by_alias=True)


def _gone_since_baseline(run: Run, present: set[tuple[str, str]]) -> list[Result]:
    """Values of the baseline whose very test is no longer there."""
    gone = []
    for key, earlier in (run.inputs.baseline or {}).items():
        if (
            key not in present
            and earlier.status.evaluated
            and run.shared.options.selects(earlier.requirement)
        ):
            blank = (
                earlier.requirement,
                earlier.params,
                earlier.clause,
                Status.NOT_MEASURED,
                True,
                None,
                earlier.unit,
            )
            gone.append(
                Result(
                    *blank,
                    "the baseline has this value, and this run has no such test",
                    baseline=earlier.value,
                )
            )
    return gone


def _times_of_readings(inputs: Inputs) -> list[datetime]:
    stamps = np.concatenate([[], *(sweep.taken_at for sweep in inputs.dataset.sweeps)])
    stamps = stamps[(stamps > 86400) & (stamps < 1e10)]
    return [
        datetime.fromtimestamp(at).astimezone()
        for at in ((stamps.min(), stamps.max()) if len(stamps) else ())
    ]


def _warnings(run: Run, doubts: list[str]) -> list[str]:
    inputs, shared = run.inputs, run.shared
    found = sorted([*inputs.dataset.warnings, *doubts], key=lambda text: not text.startswith("AMENDED"))
    if run.document.code_page_is_guessed:
        found.append(f"{inputs.path.name} is not Unicode, so its letters were guessed. Save it as UTF-8.")
    drifts = any(entry.drift is not None for entry in shared.limits)
    if drifts and not shared.baseline:
        found.append("The limits file allows a drift, but without --display-baseline none was checked.")
    if shared.baseline and not drifts:
        found.append("No limit has a drift, so changes from the baseline are shown and not judged.")
    if shared.baseline and shared.baseline.simulated and not inputs.dataset.simulated:
        found.append("The baseline is SIMULATED.")
    return list(dict.fromkeys(found))


def _to_judge_again(run: Run) -> dict[str, Any]:
    options = run.shared.options
    paths = {"display": run.inputs.path, "limits": options.limits, "baseline": options.baseline}
    kept: dict[str, Any] = {name: path and os.path.abspath(path) for name, path in paths.items()}
    kept["data"] = [os.path.abspath(path) for path in options.data]
    kept |= {
        name: getattr(options, name) for name in ("instrument", "only", "serial", "lot", "operator", "target")
    }
    kept["left_out"] = sum(case.key not in run.results for case in run.offered)
    kept |= {"other_tests": int(run.other_tests), "fleet": options.is_fleet and options.report}
    return {name: value for name, value in kept.items() if value}
