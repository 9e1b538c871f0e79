"""Collectors with set node ids, which are the same wherever the package is installed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import pytest

from pytest_display.judging.cases import Case, escaped
from pytest_display.model.errors import DisplayError, InputError, suggest
from pytest_display.model.requirement import Level
from pytest_display.plugin.items import Judged, JudgedFunction, Unreadable, fixtures_wanted, stand_in
from pytest_display.run.display_run import Run

_OURS = re.compile(r"(?:^|/)((?:conformance|units)(?:/[^:]*)?(?:::.*)?)$")


def marker_of(standard: str) -> str:
    return standard.replace("-", "_")


def register_markers(config: pytest.Config, standards: Iterable[str]) -> None:
    markers = {marker_of(id): f"a requirement of {id}" for id in standards}
    markers |= {str(level): f"a requirement of the level '{level}'" for level in Level}
    markers["condition"] = "a requirement on the set-up, and not on the display"
    for name, meaning in markers.items():
        config.addinivalue_line("markers", f"{name}: {meaning}")


def node_id(case: Case, run: Run, stem: str) -> str:
    standard = case.requirement.standard
    if stem:
        return f"units/{escaped(stem)}::{marker_of(standard)}::{case.name}"
    file = run.shared.standards.requirements(standard)[case.requirement]
    return f"conformance/{file.parent.name}/{file.name}::{case.name}"


def unreadable_id(stem: str) -> str:
    return f"units/{escaped(stem)}::readable"


def split_arguments(
    arguments: Sequence[str], folders: Iterable[str], fleet: bool
) -> tuple[list[str], list[str]]:
    """Node ids of ours that were pasted back, and the paths of the user's own tests."""
    starts = ("units/",) if fleet else tuple(f"conformance/{name}/" for name in folders)
    ours, theirs = [], []
    for argument in arguments:
        found = _OURS.search(argument.replace("\\", "/").rstrip("/"))
        shipped = found and found[1] == "conformance" and Path(argument, "iso12646").is_dir()
        if found and (shipped or f"{found[1]}/".startswith(starts)):
            ours.append(found[1])
        else:
            theirs.append(argument)
    return ours, theirs


def chosen_by(pasted: Sequence[str], ids: Sequence[str]) -> set[str]:
    chosen = set()
    for start in pasted:
        if not (
            found := [
                id for id in ids if id == start or id.startswith((f"{start}/", f"{start}::", f"{start}["))
            ]
        ):
            raise InputError(f"this run has no test {start}", remedy=suggest(start, ids[:2000]))
        chosen.update(found)
    return chosen


@cache
def _mark(name: str) -> pytest.MarkDecorator:
    return getattr(pytest.mark, name)


def item_for(case: Case, run: Run, stem: str, parent: pytest.Collector, name: str = "") -> Judged:
    declared, fixtures = case.requirement, fixtures_wanted(case)
    item: Judged
    if stem and not fixtures:
        item = Judged.from_parent(parent, name=name or case.name)
    else:
        item = JudgedFunction.from_parent(parent, name=name or case.name, callobj=stand_in(fixtures))
        # Given to the constructor, this would replace the name in the node id from pytest 9.2.
        item.originalname = declared.function.__name__
    if parse := getattr(getattr(item, "id", None), "parse", None):
        # From pytest 9.2, --lf compares ids in parts, and only pytest's own parametrising splits them.
        item._id = parse(item.nodeid)
    item.case, item.run, item.stem = case, run, stem
    item.extra_keyword_matches.add(declared.id)
    names = [str(case.level(run.inputs)), *["condition"] * declared.condition]
    names += [marker_of(declared.standard)] * (declared.standard in run.inputs.standards)
    own: list[Any] = [m for m in getattr(declared.function, "pytestmark", []) if m.name != "parametrize"]
    item.own_markers += [*own, *(each.mark for each in (*map(_mark, names), *case.marks))]
    return item


class Group(pytest.File):
    members: Callable[[Group], Iterable[pytest.Item]]

    def collect(self) -> Iterable[pytest.Item]:
        return self.members(self)


def collectors(
    session: pytest.Session,
    cases: Mapping[str, tuple[str, Run, Case]],
    unreadable: Mapping[str, DisplayError],
) -> Iterator[Group]:
    """One for each file of tests or, in a fleet, for each unit. ``cases`` is by node id."""
    groups: dict[str, list[tuple[str, str, Run, Case]]] = {}
    for id, entry in cases.items():
        file, _, name = id.partition("::")
        groups.setdefault(file, []).append((name, *entry))
    for file, entries in groups.items():
        group = Group.from_parent(session, path=session.config.rootpath / file, nodeid=file)
        group.members = lambda parent, entries=entries: [  # type: ignore[misc]
            item_for(case, run, stem, parent, name) for name, stem, run, case in entries
        ]
        yield group
    for stem, error in unreadable.items():
        file, _, name = unreadable_id(stem).partition("::")
        group = Group.from_parent(session, path=session.config.rootpath / file, nodeid=file)
        item = Unreadable.from_parent(group, name=name)
        item.error = error
        group.members = lambda parent, item=item: [item]  # type: ignore[misc]
        yield group
