"""What the readings of a whole run say against its set-up, beyond any one test."""

from __future__ import annotations

from collections.abc import Sequence

from pytest_display.evidence.account import SERVED
from pytest_display.evidence.one_state import other_states
from pytest_display.evidence.unlikely import warnings_on
from pytest_display.judging.inputs import Inputs
from pytest_display.model.errors import Untrustworthy
from pytest_display.model.record import Result

_REMEDY = "What is measured outranks what is declared. Correct the display file, or measure again."


def doubts_on(inputs: Inputs, results: Sequence[Result]) -> tuple[list[Untrustworthy], list[str]]:
    """What spoils the run, and warnings. Where nothing binds, there is no verdict to spoil."""
    counting = [each for each in results if each.binding or each.decides]
    served = {name for each in counting or results for name in each.readings.get(SERVED, ())}
    mixed, unsure = other_states(checked for checked in inputs.sweeps if checked.name in served)
    faults, warnings = [mixed] if mixed else [], [unsure] if unsure else []
    set_up = inputs.set_up
    for text, bears in ((set_up.of_room, True), (set_up.of_spectra, any(each.spectral for each in counting))):
        if text and bears:
            faults.append(Untrustworthy(text, remedy=_REMEDY, file=inputs.path.name))
        elif text:
            warnings.append(f"{inputs.path.name}: {text}. {_REMEDY}")
    warnings += [text for each in results for text in each.warnings]
    judged = {each.standard for each in counting or results}
    any_curve = any(standard.any_curve for id, standard in inputs.standards.items() if id in judged)
    warnings += [text for checked in inputs.sweeps for text in warnings_on(checked, any_curve)]
    return (faults, warnings) if counting else ([], [*map(str, faults), *warnings])
