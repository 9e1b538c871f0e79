"""Finds and loads standards. Each is a folder with ``standard.py`` and ``test_*.py``, named as its id."""

from __future__ import annotations

import hashlib
import re
import sys
from collections.abc import Iterable
from functools import cache, cached_property
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType

from pytest_display.model.errors import InputError
from pytest_display.model.registry import Registry
from pytest_display.model.requirement import ATTRIBUTE, Requirement, Standard

_PACKAGE = Path(__file__).resolve().parents[1]
INSTALLED = Registry("standard", "pytest_display.standards", {})


def shipped(name: str) -> Path:
    """``conformance`` or ``fixtures``: inside the package when installed, beside it in a checkout."""
    return _PACKAGE / name if (_PACKAGE / name).is_dir() else _PACKAGE.parent / name


class Standards:
    """Ours, installed ones, and those in ``folders``. None is imported until it is asked for."""

    def __init__(self, folders: Iterable[Path] = ()) -> None:
        ours = [file.parent for file in shipped("conformance").glob("*/standard.py")]
        self._folders = {_id_of(folder): folder for folder in sorted(ours, key=_iso_first)}
        for folder in (folder.resolve() for folder in folders):
            if not (folder / "standard.py").is_file():
                remedy = "Name the folder that holds standard.py and the standard's tests."
                raise InputError("this is not a standard", remedy=remedy, file=folder)
            if self._folders.setdefault(_id_of(folder), folder) != folder:
                raise InputError("a standard of this name exists already", remedy="Rename it.", file=folder)

    @cached_property
    def ids(self) -> list[str]:
        return list(dict.fromkeys([*self._folders, *INSTALLED.names()]))

    def folder(self, id: str) -> Path:
        if id not in self._folders:
            self._folders[id] = Path(INSTALLED.load(id).__path__[0])
        return self._folders[id]

    def load(self, id: str) -> Standard:
        folder = self.folder(id)
        standard = getattr(_import(folder, "standard"), "STANDARD", None)
        if not isinstance(standard, Standard) or standard.id != id:
            remedy = f"Define STANDARD = Standard(id={id!r}, title=...) there."
            raise InputError("it does not define this standard", remedy=remedy, file=folder / "standard.py")
        return standard

    def load_all(self) -> list[Standard]:
        return [self.load(id) for id in self.ids]

    @cached_property
    def limit_sets(self) -> dict[str, Path]:
        """The files ``limits/NAME.yaml`` of every standard. Of two with one name, the first stands."""
        found: dict[str, Path] = {}
        for id in self.ids:
            for file in sorted(self.folder(id).glob("limits/*.yaml")):
                found.setdefault(file.stem.lower(), file)
        return found

    def requirements(self, id: str) -> dict[Requirement, Path]:
        """Each with its file, in the order of their clauses."""
        return _requirements(self.folder(id), id)


def _id_of(folder: Path) -> str:
    return folder.name.replace("_", "-").lower()


def _iso_first(folder: Path) -> tuple[bool, str]:
    return not folder.name.startswith("iso"), folder.name


@cache
def _requirements(folder: Path, id: str) -> dict[Requirement, Path]:
    found = {}
    for file in sorted(folder.glob("test_*.py")):
        for member in vars(_import(folder, file.stem)).values():
            if isinstance(declared := getattr(member, ATTRIBUTE, None), Requirement):
                if declared.standard != id:
                    cause = f"{declared.id} does not belong to this standard"
                    raise InputError(cause, remedy=f"Start its id with '{id}.'.", file=file)
                found[declared] = file
    return dict(sorted(found.items(), key=lambda pair: _clause_order(pair[0].clause)))


def _clause_order(clause: str) -> tuple[bool, list[int]]:
    """Annexes, and what has no clause, come last and as their files have them."""
    numbered = clause[:1].isdecimal()
    return not numbered, [int(part) for part in re.findall(r"\d+", clause.partition(",")[0]) if numbered]


@cache
def _import(folder: Path, module: str) -> ModuleType:
    """The folder is a package of its own, wherever it lies, so its modules import each other relatively."""
    package = f"_standard_{folder.name}_{hashlib.sha256(bytes(folder)).hexdigest()[:6]}".replace(".", "_")
    if package not in sys.modules:
        spec = ModuleSpec(package, None, is_package=True)
        spec.submodule_search_locations = [str(folder)]
        sys.modules[package] = module_from_spec(spec)
    return import_module(f"{package}.{module}")
