"""From a display file, or a bare file of readings, to the subject and the cases that concern it."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from pytest_display.evidence.pq_ramp import follows_pq
from pytest_display.formats.readers import read_data
from pytest_display.formats.syntax.text import InputFile
from pytest_display.formats.syntax.yaml_file import read_yaml
from pytest_display.judging.cases import Case, cases_of
from pytest_display.judging.inputs import Inputs
from pytest_display.model.data_entry import DataEntry
from pytest_display.model.dataset import Dataset
from pytest_display.model.display_file import Display, DisplayFile
from pytest_display.model.errors import InputError, suggest
from pytest_display.model.needs import Question
from pytest_display.model.requirement import Requirement, call
from pytest_display.model.section import Document
from pytest_display.run.options import matches
from pytest_display.run.shared_inputs import SharedInputs

YAML_SUFFIXES = (".yaml", ".yml")
_TARGETED = "accuracy"
"""The standard that --display-target claims."""
_SECTION = re.compile(
    r"""^(\{\s*)?["']?(display|standards)["']?\s*:\s*(\{|\[|#|\n\s+\S+:)""", re.MULTILINE | re.IGNORECASE
)


def load_inputs(path: Path, shared: SharedInputs) -> tuple[Inputs, Document]:
    options = shared.options
    if path.suffix.lower() in YAML_SUFFIXES or _holds_display_keys(InputFile.open(path).head):
        document = read_yaml(path)
        if not document.content:
            raise document.error("the file is empty", (), "'pytest-display init' writes one to start from.")
        if isinstance(document.content, list):
            remedy = "Write a mapping, or name a limits file with --display-limits."
            raise document.error("this is a list, and no display file", (), remedy)
        file = _as_claimed(document.validate(DisplayFile, document.content), document, shared)
        dataset = _data(file, path, shared)
    elif options.instrument or options.data:
        remedy = "Name a display file: 'pytest-display init' writes one."
        raise InputError("a bare file of readings can only be surveyed", remedy=remedy, file=path)
    else:
        document, dataset = Document(path), read_data(DataEntry(file=path.name), path.parent, None)
        file = DisplayFile(display=document.validate(Display, dict(dataset.display)))
        file = _as_claimed(file, document, shared)
        dataset = dataset.with_transfer(file.display.transfer)
    file, dataset = _as_recognised(_completed(file, dataset, shared), dataset, shared)
    standards = {id: shared.standards.load(id) for id in _in_play(file, shared)}
    claims = {
        id: document.validate(standard.claim, file.standards.get(id), ("standards", id))
        for id, standard in standards.items()
    }
    _check_baseline(file.display, shared)
    inputs = Inputs(file, path, standards, claims, dataset, shared.limits, shared.earlier_results)
    for id, standard in standards.items():
        if standard.as_claimed and id in file.standards:
            standards[id] = replace(standard, **call(standard.as_claimed, inputs.arguments(id)))
    return inputs, document


def _as_claimed(file: DisplayFile, document: Document, shared: SharedInputs) -> DisplayFile:
    """With the claim that the options make, and the keys of ``display`` that its claims imply."""
    if shared.options.target:
        file = _with_target(file, shared.options.target, shared)
    stated = file.display.model_dump(exclude_unset=True)
    implied_by: dict[str, str] = {}
    for id, given in file.standards.items():
        at = ("standards", id)
        if id not in shared.standards.ids:
            raise document.error("there is no such standard", at, suggest(id, shared.standards.ids))
        claim = document.validate(shared.standards.load(id).claim, given, at)
        for key, value in claim.implied_display.items():
            if key not in stated:
                stated[key], implied_by[key] = value, id
            elif stated[key] != value and key in implied_by:
                cause = f"this needs display.{key} {value}, and {implied_by[key]} needs {stated[key]}"
                raise document.error(cause, at, "Claim each in a display file of its own.")
            elif stated[key] != value:
                cause = f"this is {stated[key]}, but what is claimed under {id} needs {value}"
                raise document.error(cause, ("display", key), f"Write {value}, or change the claim.")
    return file.model_copy(update={"display": document.validate(Display, stated, ("display",))})


def _with_target(file: DisplayFile, target: str, shared: SharedInputs) -> DisplayFile:
    known = shared.standards.load(_TARGETED).claim.model_json_schema()["properties"]["target"]["anyOf"][0]
    if target.lower() not in known["enum"]:
        raise InputError(f"--display-target cannot be {target!r}", remedy=suggest("", known["enum"]))
    given = file.standards.get(_TARGETED) or {}
    if isinstance(given, dict):
        given = {key: v for key, v in given.items() if key.lower() != "target"} | {"target": target.lower()}
    return file.model_copy(update={"standards": file.standards | {_TARGETED: given}})


def _as_recognised(file: DisplayFile, dataset: Dataset, shared: SharedInputs) -> tuple[DisplayFile, Dataset]:
    """A survey takes a PQ ramp for what it is. Where anything binds, it is only warned of."""
    if (
        file.standards
        or shared.limits
        or shared.options.instrument
        or "transfer" in file.display.model_fields_set
    ):
        return file, dataset
    if not (ramps := [sweep.name for sweep in dataset.sweeps if follows_pq(sweep)]):
        return file, dataset
    said = (
        f"{ramps[0]}: the greys follow the PQ curve, so the signal is taken to be HDR, and tests that assume"
        " an SDR curve are left out. To settle it, give display.transfer or --display-target."
    )
    display = file.display.model_copy(update={"transfer": "pq"})
    dataset = replace(dataset.with_transfer("pq"), warnings=(said, *dataset.warnings))
    return file.model_copy(update={"display": display}), dataset


def _holds_display_keys(head: str) -> bool:
    return "\0" not in head and bool(_SECTION.search(head))


def _data(file: DisplayFile, path: Path, shared: SharedInputs) -> Dataset:
    """For a live run, only logs and the files named under ``bench.reuse``."""
    options, signal, live = shared.options, file.display.signal, bool(shared.options.instrument)
    entries = [(DataEntry(file=each.name), each.parent) for each in options.data]
    entries = entries or [(entry, path.parent) for entry in file.data]
    if live:
        listed = [entry.file for entry, _ in entries]
        entries += [(DataEntry(file=name), path.parent) for name in file.bench.reuse if name not in listed]
    parts, serial = [], options.serial or file.display.serial
    for entry, folder in entries:
        part = read_data(entry, folder, signal)
        part = _of_this_display(part, serial, folder / entry.file)
        serial = serial or part.display.get("serial")
        if live and entry.file not in file.bench.reuse:
            part = Dataset(tuple(sweep.rows(sweep.is_log) for sweep in part.sweeps if sweep.is_log.any()))
        parts.append(part)
    return Dataset.join(parts)


def _of_this_display(part: Dataset, serial: str | None, path: Path) -> Dataset:
    recorded = part.display.get("serial")
    if not (serial and recorded and recorded != serial):
        return part
    cause = f"these are readings of serial {recorded!r}, and the display under test is {serial!r}"
    if part.simulated:
        return replace(part, warnings=(*part.warnings, f"{path.name}: {cause}."))
    raise InputError(cause, remedy="Name this display's readings, or correct the serial.", file=path)


def _completed(file: DisplayFile, dataset: Dataset, shared: SharedInputs) -> DisplayFile:
    """Options replace what the file says, and the data names a display that the file does not."""
    options = shared.options
    named: dict[str, Any] = {
        key: dataset.display.get(key) for key in ("model", "serial") if not getattr(file.display, key)
    }
    named |= {"serial": options.serial} if options.serial else {}
    production = {key: value for key in ("lot", "operator") if (value := getattr(options, key))}
    parts = {"display": file.display.model_copy(update=named)}
    return file.model_copy(update=parts | {"production": file.production.model_copy(update=production)})


def _in_play(file: DisplayFile, shared: SharedInputs) -> list[str]:
    """Those claimed, and those that a selection or a limit names; in a survey, all."""
    ids = shared.standards.ids
    named = [
        text.partition(".")[0] for text in (*shared.options.only, *(e.requirement for e in shared.limits))
    ]
    named += [key.partition(".")[0] for key in file.attested if "/" in key]
    if not file.standards and not (shared.options.only and set(named) <= set(ids)):
        return ids
    return [id for id in ids if id in file.standards or id in named]


def load_cases(inputs: Inputs, document: Document, shared: SharedInputs) -> list[Case]:
    """All of a claimed standard, since its verdict depends on them; of another, what is asked for."""
    limited = {entry.requirement for entry in shared.limits}

    def is_surveyed(id: str) -> bool:
        suits = inputs.standards[id].in_survey
        return not inputs.file.standards and (not suits or call(suits, inputs.arguments(id)))

    def is_wanted(id: str) -> bool:
        """The tests of any other are not even imported."""
        named = any(text.startswith(id) for text in (*shared.options.only, *limited))
        return named or inputs.is_claimed(id) or is_surveyed(id)

    def concerns(declared: Requirement) -> bool:
        if inputs.is_claimed(declared.standard) or declared.id in limited:
            return True
        if is_surveyed(declared.standard):
            return shared.options.selects(declared.id)
        return any(
            matches(glob, declared.id) for glob in shared.options.only if glob.startswith(declared.standard)
        )

    declared = [
        each for id in filter(is_wanted, inputs.standards) for each in shared.standards.requirements(id)
    ]
    _check_attestations(inputs, document, shared)
    return [case for each in declared if concerns(each) for case in cases_of(each, inputs)]


def _check_attestations(inputs: Inputs, document: Document, shared: SharedInputs) -> None:
    for key in inputs.file.attested:
        id, standard = key.partition("/")[0], key.partition(".")[0]
        if standard not in shared.standards.ids:
            # It may be for a requirement in the user's own tests, unless it is nearly one of ours.
            if (near := suggest(key, shared.known_ids())).startswith("Did"):
                raise document.error("there is no such requirement", ("attested", key), near)
            continue
        known = {each.id: each for each in shared.standards.requirements(standard)}
        if id not in known:
            raise document.error("there is no such requirement", ("attested", key), suggest(id, known))
        if not known[id].attestable:
            cause = "this is measured, and only conditions and visual checks can be attested"
            raise document.error(cause, ("attested", key), "Remove it, and add the readings.")
        if key != id:
            needs = [need for case in cases_of(known[id], inputs) for need in case.needs(inputs)]
            if key not in (lines := [need.key for need in needs if isinstance(need, Question)]):
                raise document.error(
                    "its form has no such line", ("attested", key), suggest(key, [id, *lines])
                )


def _check_baseline(display: Display, shared: SharedInputs) -> None:
    earlier = shared.baseline.display.get("model") if shared.baseline else None
    if earlier and display.model and earlier.casefold() != display.model.casefold():
        cause = f"the baseline is of the model {earlier!r}, and this display is a {display.model!r}"
        raise InputError(cause, remedy="Name a baseline of the same model.", file=shared.options.baseline)
