"""The options of a run, for pytest and our own commands. pytest loads this in every run: keep it light."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, fields
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from pytest_display.model.errors import InputError, suggest

OPTIONS: dict[str, dict[str, Any]] = {
    "display": {
        "metavar": "PATH",
        "help": "a display file, a bare measurement file, or a folder of display files",
    },
    "data": {"metavar": "FILE", "action": "append", "help": "replaces the display file's data; repeatable"},
    "instrument": {"metavar": "NAME[:PORT]", "help": "measure live with this meter, such as i1pro or sim"},
    "patterns": {
        "metavar": "SOURCE",
        "help": "window[:SCREEN] (default), web[:HOST:PORT], resolve[:HOST:PORT],"
        " pgenerator:HOST[:PORT] or manual",
    },
    "target": {"metavar": "NAME", "help": "claim accuracy against this target, such as srgb, bt709 or pq"},
    "only": {"metavar": "GLOB[,GLOB]", "action": "append", "help": "select by requirement id"},
    "out": {"metavar": "DIR", "help": "receives the report and results (default: new, in display-runs)"},
    "report": {
        "metavar": "html,fleet,none",
        "help": "none skips report.html; fleet writes only a fleet's own",
    },
    "resume": {"metavar": "DIR", "help": "go on with that run, taking only the missing readings"},
    "retake": {
        "metavar": "READING",
        "action": "append",
        "help": "on resuming, read this again: its name or line",
    },
    "unattended": {"action": "store_true", "help": "never prompt; what needs a person is not measured"},
    "serial": {"metavar": "TEXT", "help": "the unit's serial"},
    "lot": {"metavar": "TEXT", "help": "the unit's lot"},
    "operator": {"metavar": "TEXT", "help": "who runs the test"},
    "limits": {"metavar": "FILE", "help": "your own limits, or a set that 'pytest-display limits' lists"},
    "baseline": {"metavar": "RESULTS.json", "help": "an earlier result to compare with"},
    "standard": {"metavar": "DIR", "action": "append", "help": "the folder of a standard of your own"},
}
_REPORTS = ("html", "fleet", "none")
_ONCE = ("display", "limits", "baseline")
_PATHS = ("display", "data", "out", "resume", "limits", "baseline", "standard")
USUAL_FILE = "dut.yaml"


def usual_file() -> Path | None:
    """The display file in the current folder, which our own commands take when none is named."""
    return next((path for path in map(Path, (USUAL_FILE, "dut.yml")) if path.is_file()), None)


def named_or_usual(named: str | Path | None) -> Path:
    if path := named or usual_file():
        return Path(path)
    remedy = "Name one, or write one with: pytest-display init"
    raise InputError(f"no file is named, and there is no {USUAL_FILE} in this folder", remedy=remedy)


def flag(name: str) -> str:
    return f"--{name}" if name in ("display", "instrument") else f"--display-{name}"


def add_options(
    add: Callable[..., object], without: Collection[str] = (), display_as_argument: bool = False
) -> None:
    if display_as_argument:
        add("file", nargs="?", metavar="FILE", help=f"the display file (default: {USUAL_FILE})")
    for name, settings in OPTIONS.items():
        if name not in without:
            # All are gathered, so that a second limits file cannot silently replace the first.
            add(
                flag(name),
                dest=f"display_{name}",
                **({"action": "append"} if name in _ONCE else {}) | settings,
            )


@dataclass(frozen=True)
class Options:
    display: Path
    data: tuple[Path, ...] = ()
    instrument: str | None = None
    patterns: str = "window"
    only: tuple[str, ...] = ()
    out: Path | None = None
    report: str = "html"
    resume: Path | None = None
    retake: tuple[str, ...] = ()
    unattended: bool = False
    serial: str | None = None
    lot: str | None = None
    operator: str | None = None
    limits: Path | None = None
    baseline: Path | None = None
    standard: tuple[Path, ...] = ()
    target: str | None = None

    @classmethod
    def parsed(cls, namespace: Mapping[str, Any], folder: Path = Path()) -> Options:
        """From what ``add_options`` declared. Paths are relative to ``folder``, never to pytest's rootdir."""
        given: dict[str, Any] = {}
        if namespace.get("display_display") is None and "file" in namespace:
            file = namespace["file"]
            namespace = {**namespace, "display_display": str(named_or_usual(file)) if file is None else file}
        for name in (field.name for field in fields(cls)):
            if (value := namespace.get(f"display_{name}")) is None:
                continue
            values = value if isinstance(value, list) else [value]
            if "" in values and name != "display":
                raise InputError(f"{flag(name)} is empty", remedy="Give it a value, or leave it out.")
            if name in _ONCE and len(set(values)) > 1:
                raise InputError(f"{flag(name)} is given more than once", remedy="Name one file.")
            if name == "only":
                values = [glob.strip().lower() for each in values for glob in each.split(",") if glob.strip()]
            elif name in _PATHS:
                values = [folder / Path(each).expanduser() for each in values]
            given[name] = tuple(values) if isinstance(value, list) and name not in _ONCE else values[0]
        if namespace.get("display_display") in ("", [""], None):
            raise InputError("--display is missing or empty", remedy="Name a display file.")
        options = cls(**given)
        options._refuse_conflicts()
        return options

    @classmethod
    def paths_only(cls, namespace: Mapping[str, Any]) -> Options:
        """Never fails, so that the folder is known whatever else is wrong."""
        found: dict[str, Any] = {"display": Path(os.devnull)}
        for name in _PATHS:
            value = namespace.get(f"display_{name}")
            given = value if isinstance(value, list) else [value]
            if paths := [Path(os.path.expanduser(each)) for each in given if each]:  # noqa: PTH111
                found[name] = tuple(paths) if name in ("data", "standard") else paths[0]
        return cls(**found)

    def _refuse_conflicts(self) -> None:
        if self.report not in _REPORTS:
            raise InputError(f"{flag('report')} cannot be {self.report!r}", remedy=suggest("", _REPORTS))
        for name, partner in (("resume", "instrument"), ("retake", "resume")):
            if getattr(self, name) and not getattr(self, partner):
                raise InputError(f"{flag(name)} needs {flag(partner)}", remedy="Add it.")
        if self.resume and self.out and self.resume.resolve() != self.out.resolve():
            raise InputError("a resumed run stays in its own folder", remedy="Leave --display-out out.")
        for name in ("instrument", "data", "serial") if self.is_fleet else ():
            if getattr(self, name):
                remedy = "Name one display file, or leave the option out."
                raise InputError(
                    f"{flag(name)} is for one display, and this is a folder", remedy=remedy, file=self.display
                )

    @property
    def is_fleet(self) -> bool:
        return os.path.isdir(self.display)  # noqa: PTH112

    def selects(self, requirement: str) -> bool:
        return not self.only or any(matches(glob, requirement) for glob in self.only)


def matches(glob: str, requirement: str) -> bool:
    """A standard's id alone selects all of it."""
    return fnmatchcase(requirement, glob) or requirement.startswith(f"{glob}.")
