"""Sets an earlier run's outputs aside, so that none can be taken for this run's. Nothing is deleted."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from pytest_display.model.errors import InputError
from pytest_display.run.folder import (
    EARLIER,
    INPUTS,
    JOURNAL,
    REPORT,
    RESULTS,
    SUMMARY,
    RunFolder,
    new_folder,
    would_overwrite,
)
from pytest_display.run.options import Options

_START_OF_A_SUMMARY = b"unit,serial,model,"


def take_over(options: Options, pytests_own: Iterable[Path] = ()) -> RunFolder | None:
    """Locks and clears the folder that the options name, if it exists. ``pytests_own`` are files such as
    that of ``--junitxml``. A baseline's own folder is left as it is, and refused later."""
    path = options.out or options.resume
    if not path or not os.path.isdir(path) or would_overwrite(options.baseline, path, options.is_fleet):  # noqa: PTH112
        return None
    folder = RunFolder(path)
    named = (options.display, options.limits, options.baseline, *options.data)
    needed = [each.resolve() for each in named if each]
    inside = [each.resolve() for each in pytests_own if each.resolve().parent == path.resolve()]
    try:
        stale = [
            each
            for each in dict.fromkeys([*_outputs(path, options.is_fleet), *(path / f.name for f in inside)])
            if each.exists() and not any(other.is_relative_to(each.resolve()) for other in needed)
        ]
        folder.set_aside = _move(stale, path) if stale else None
    except OSError as error:
        folder.release()
        cause = f"an earlier run's outputs are still here, and cannot be moved ({error.strerror})"
        remedy = "Close any program that holds them, or choose another --display-out."
        raise InputError(cause, remedy=remedy, file=path) from None
    return folder


def _outputs(folder: Path, for_fleet: bool) -> Iterator[Path]:
    """Verdicts first, in case we are killed on the way."""
    yield from (folder / RESULTS, folder / REPORT)
    if was_fleet := _is_summary(folder / SUMMARY):
        yield folder / SUMMARY
    for unit in sorted(folder.iterdir()) if for_fleet or was_fleet else ():
        # A folder with inputs or readings is a run of its own, and no unit.
        if os.path.lexists(unit / RESULTS) or os.path.lexists(unit / REPORT):
            yield from () if is_single_run(unit) else (unit / RESULTS, unit / REPORT)
    yield folder / INPUTS


def is_single_run(folder: Path) -> bool:
    return (folder / INPUTS).exists() or (folder / JOURNAL).exists()


def _is_summary(path: Path) -> bool:
    """A table of the user's own may have the same name."""
    with suppress(OSError), path.open("rb") as file:
        return _START_OF_A_SUMMARY in file.read(40)
    return False


def _move(outputs: list[Path], folder: Path) -> Path:
    try:
        target = new_folder(folder / EARLIER, "run", numbered=True)
        for each in outputs:
            (moved := target / each.relative_to(folder)).parent.mkdir(exist_ok=True)
            each.rename(moved)
            if each.parent != folder:
                with suppress(OSError):
                    each.parent.rmdir()
    except (InputError, OSError):
        # A full disk has no room for a folder, but a file can still get another name.
        for each in filter(Path.exists, outputs):
            names = (each.with_name(f"{each.name}.{EARLIER}-{n}") for n in range(1, 1 << 30))
            each.rename(next(name for name in names if not name.exists()))
        return folder
    return target
