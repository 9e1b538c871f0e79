"""The tables that results give, whatever their standard."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from pytest_display.model.limits import Limit
from pytest_display.model.record import Check, Result, Status, numbers_in
from pytest_display.model.requirement import Level
from pytest_display.model.wording import parameters
from pytest_display.report import standing
from pytest_display.report.drawing import Cell, Grid
from pytest_display.report.text import GAP, bounds, figure, is_number, plain, probability, signed, with_unit

_BOUNDS = {"lower": "≥\u00a0", "upper": "≤\u00a0", "": ""}
MOST_NUMBERS = 12
"""A longer detail is there for programs, and stays in results.json."""


def grid_of(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Grid | None:
    """Without the columns that are empty in every row."""
    rows = list(rows)
    used = [at for at in range(len(columns)) if any(row[at].text not in ("", GAP) for row in rows)]
    heads = [Cell(columns[at], "n" * ("n" in rows[0][at].kind.split())) for at in used]
    return Grid(heads, [[row[at] for at in used] for row in rows]) if used else None


def numeric(text: str) -> Cell:
    may_wrap = len(text) >= 28 or " ±" in text or " +" in text
    return Cell(text, "n lines" if "\n" in text else "n long" if may_wrap else "n")


def status_cell(state: standing.Standing) -> Cell:
    return Cell(state.text, f"status {state.tone}")


def _is_matrix(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, list) for row in value)


def value_of(result: Result) -> str:
    value = plain(result.value)
    if _is_matrix(value):
        return f"{len(value)} × {len(value[0])} values"
    text = figure(value, result.limit, _decimals(result, "value", value))
    return with_unit(_BOUNDS[result.bound] + text, result.unit)


def _judged_on(result: Result) -> float | None:
    """The figure that a grade's limit applies to, where that is not the value."""
    lines = (line for line in result.grades if line.limit == result.limit and line.value != result.value)
    return next((line.value for line in lines), None)


def limit_of(result: Result) -> str:
    """The standard's limit, then the user's own on the same value, a line each."""
    other = _judged_on(result)
    on = "" if other is None else f", on {figure(other, result.limit)}"
    own = [
        f"{c.text.removesuffix(':')} {bounds(c.limit)}" for c in result.own_limits if c.limit and _counts(c)
    ]
    return "\n".join([bounds(result.limit) + on] * bool(result.limit or not own) + own)


def _counts(own: Check) -> bool:
    return own.value is not None and (own.met is False or own.text == "own limit:")


def margin_of(result: Result) -> str:
    """A line for each of ``limit_of``."""
    other = _judged_on(result)
    value = result.value if other is None else other
    decimals = _decimals(result, "value", value) if other is None else None
    margin = signed(result.margin, like=figure(value, result.limit, decimals) if is_number(value) else None)
    own = [
        signed(line.limit.margin(line.value), like=figure(line.value, line.limit))
        for line in result.own_limits
        if line.limit and _counts(line)
    ]
    return "\n".join([margin] * bool(result.limit or not own) + own)


def change_of(result: Result) -> float | None:
    return result.value - result.baseline if is_number(result.value) and is_number(result.baseline) else None


def _largest_uncertainty(result: Result, name: str) -> float:
    """To two figures, as JCGM 100 advises. Zero where the meter's errors do not reach the value."""
    parts = (u for key, u in result.uncertainty.items() if f"{key}.".startswith(f"{name}.") and is_number(u))
    largest = float(f"{max(parts, default=0):.2g}")
    return largest if largest >= 1e-9 else 0.0


def _places(spread: float) -> int:
    return max(1 - math.floor(math.log10(spread)), 0)


def _decimals(result: Result, name: str, value: object) -> int | None:
    """Those of its uncertainty, as far as that leaves the value two to four figures."""
    spread = _largest_uncertainty(result, name)
    if not (spread and isinstance(value, float) and is_number(value)):
        return None
    usual = len(figure(value).partition(".")[2])
    return min(max(_places(spread), usual - 1), usual + 1)


def uncertainty_of(result: Result, name: str = "value") -> str:
    if not (spread := _largest_uncertainty(result, name)):
        return GAP
    if name in result.intervals and (value := result.figures().get(name)) is not None:
        low, high = (f"{abs(end - value):.{_places(spread)}f}" for end in result.intervals[name])
        return f"+{high}\u00a0−{low}"
    return "≤\u00a0" * (name not in result.uncertainty) + f"{spread:.{_places(spread)}f}"


def _case(result: Result) -> list[Cell]:
    """The parameters and the place, unless the place names them all."""
    words = result.at.replace("°", "").replace(",", "").split()
    if result.params and all(str(value) in words for value in result.params.values()):
        return [Cell(result.at), Cell("")]
    return [Cell(parameters(result.params)), Cell(result.at, "faint" if result.params else "")]


def values_table(results: Sequence[Result]) -> Grid | None:
    if all(result.value is None for result in results) and len(results) < 2:
        return None
    mixed = len({result.level for result in results}) > 1
    rows = [
        [
            *_case(r),
            Cell(r.level if mixed else "", "faint"),
            *map(numeric, (value_of(r), uncertainty_of(r), limit_of(r), margin_of(r))),
            numeric(probability(r.conformity) if uncertainty_of(r) != GAP else GAP),
            numeric(
                GAP if _is_matrix(r.baseline) else figure(r.baseline, None, _decimals(r, "value", r.baseline))
            ),
            numeric(signed(change_of(r))),
            status_cell(standing.of_result(r)),
        ]
        for r in results
    ]
    columns = ["Case", "Where", "Level", "Value", "U", "Limit", "Margin", "P", "Baseline", "Change", "Result"]
    return grid_of(columns, rows)


def matrices(results: Sequence[Result]) -> Iterator[tuple[str, Grid]]:
    """A test that shows exhibits gives its matrix better labels than we could."""
    for result in results:
        if _is_matrix(value := plain(result.value)) and not result.exhibits:
            rows = [[Cell(figure(part, decimals=4), "n") for part in row] for row in value]
            yield ", ".join(filter(None, ("Value", parameters(result.params)))), Grid([], rows)


def checks_table(heading: str, lines: Iterable[tuple[Result, Check]]) -> Grid | None:
    rows = []
    for result, line in lines:
        softer = line.level is Level.SHOULD and result.level is not Level.SHOULD
        vouched = result.attested and result.status is Status.PASS and line.met is None and not softer
        rows.append(
            [
                Cell(parameters(result.params)),
                Cell(
                    line.text.removesuffix(":") + " (should)" * softer + f", {line.grade}" * bool(line.grade)
                ),
                numeric(with_unit(_BOUNDS[line.bound] + figure(line.value, line.limit), line.unit)),
                numeric(bounds(line.limit)),
                Cell("; ".join(filter(None, (line.note, line.limit.source if line.limit else ""))), "faint"),
                status_cell(standing.ATTESTED if vouched else standing.of_check(line)),
            ]
        )
    return grid_of(["Case", heading, "Value", "Limit", "Note", "Result"], rows)


def grades_table(results: Sequence[Result]) -> Grid | None:
    """One row for each limit of each grade, with the case that comes nearest to missing it."""
    held: dict[tuple[str, Limit], list[tuple[Result, Check]]] = {}
    for result in results:
        for line in result.grades:
            if line.limit:
                held.setdefault((line.text, line.limit), []).append((result, line))
    grades = list(dict.fromkeys(grade for grade, _ in held))
    rows = []
    for (grade, limit), lines in sorted(held.items(), key=lambda entry: grades.index(entry[0][0])):
        result, line = min(lines, key=lambda each: _nearness(each[1], limit))
        unit = result.unit if line.value == result.value else ""
        rows.append(
            [
                Cell(grade, "tight"),
                Cell(parameters(result.params)),
                numeric(with_unit(figure(line.value, limit), unit)),
                numeric(bounds(limit)),
                Cell("; ".join(filter(None, (line.note, limit.source))), "faint"),
                status_cell(standing.of_grade(lines)),
            ]
        )
    return grid_of(["For", "Worst case", "Judged on", "Limit", "Source of the limit", "Result"], rows)


def _nearness(line: Check, limit: Limit) -> tuple[int, float]:
    return [False, None, True].index(line.met), 0.0 if line.value is None else limit.margin(line.value)


def details_of(results: Sequence[Result]) -> tuple[list[tuple[str, str]], Grid | None]:
    """The details that are the same in every case that has them, and a table of the others."""
    texts: dict[str, dict[int, str]] = {}
    for at, result in enumerate(results):
        for name, detail in result.details.items():
            if sum(1 for _ in numbers_in(plain(detail.value), name)) <= MOST_NUMBERS:
                texts.setdefault(name, {})[at] = _detail(result, name)
    common = {
        name: next(iter(found.values())) for name, found in texts.items() if len({*found.values()}) == 1
    }
    varying = {name: found for name, found in texts.items() if name not in common}
    cases = {at: parameters(results[at].params) for found in varying.values() for at in found}
    for name in list(common):
        if len(texts[name]) < len(results):
            having = [results[at].params for at in texts[name]]
            shared = {
                key: value for key, value in having[0].items() if all(p.get(key) == value for p in having)
            }
            common[name] += f" ({parameters(shared)})" if shared else ""
    if len(varying) <= max(len(cases), 3) and len(varying) < 8:
        rows = [
            [Cell(cases[at]), *(numeric(found.get(at, GAP)) for found in varying.values())]
            for at in sorted(cases)
        ]
        return list(common.items()), grid_of(["Case", *varying], rows)
    rows = [[Cell(name), *(numeric(found.get(at, GAP)) for at in cases)] for name, found in varying.items()]
    return list(common.items()), grid_of(["", *cases.values()], rows)


def _detail(result: Result, name: str) -> str:
    detail, spread = result.details[name], uncertainty_of(result, name)
    decimals = _decimals(result, name, detail.value)
    if not detail.unit and isinstance(detail.value, float) and 0.01 <= abs(detail.value) < 1:
        decimals = max(decimals or 0, 4)  # Mostly a chromaticity.
    text = _BOUNDS[detail.bound] + figure(detail.value, None, decimals)
    if spread == GAP:
        return with_unit(text, detail.unit)
    if name in result.uncertainty:
        return with_unit(
            f"{text} " + f"{'' if name in result.intervals else '± '}{spread}".replace(" ", "\u00a0"),
            detail.unit,
        )
    return f"{with_unit(text, detail.unit)}, U\u00a0{spread}"
