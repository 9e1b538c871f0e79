"""Writes the parts of the manual that come from the code: all below a page's marker, and the JSON Schema."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel

from pytest_display.bench.simulator.settings import PRESETS, Simulation
from pytest_display.judging.cases import Case, cases_of
from pytest_display.judging.inputs import Inputs
from pytest_display.judging.standards import Standards
from pytest_display.model.display_file import Display, DisplayFile
from pytest_display.model.limits import Graded, UnknownLimit
from pytest_display.model.requirement import Requirement, Standard
from pytest_display.run.options import OPTIONS, flag

DOCS = Path(__file__).resolve().parents[1] / "docs"
MARKER = "<!-- generated -->"
_EXAMPLE = Display(width_mm=597, height_mm=336, resolution=(3840, 2160), bit_depth=10, range="narrow")


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    cells = ([str(cell).replace("|", r"\|").replace("*", r"\*") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def keys_of(section: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, str, str]]:
    for name, field in section.model_fields.items():
        key, default = f"{prefix}{field.alias or name}", field.get_default()
        shown = (
            json.dumps(default)
            if isinstance(default, str | int | float | tuple) and default not in ("", ())
            else ""
        )
        kinds = [field.annotation, *get_args(field.annotation)]
        choices = [str(each) for kind in kinds for each in get_args(kind) if isinstance(each, str | int)]
        words = ". ".join(filter(None, [field.description, f"One of: {', '.join(choices)}" * bool(choices)]))
        inner = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)]
        if words or not inner:
            yield f"`{key}`", shown.strip('"'), words
        # These have pages of their own.
        if (
            inner
            and key not in ("data", "attested", "bench.meter", "bench.stage")
            and section is not Simulation
        ):
            yield from keys_of(inner[0], f"{key}.")


def key_table(section: type[BaseModel]) -> str:
    return table(["key", "default", "meaning"], keys_of(section))


def _per_parameter(cases: Sequence[Case], texts: Sequence[str]) -> str:
    """``shall (white, grey); should (dark)``, by the first parameter."""
    groups: dict[str, dict[str, None]] = {}
    for case, text in zip(cases, texts, strict=True):
        groups.setdefault(text, {})[str(next(iter(case.params.values()), ""))] = None
    if len(groups) == 1:
        return texts[0]
    return "; ".join(
        f"{text or 'none'} ({', '.join(names) if len(names) < 5 else 'the others'})"
        for text, names in groups.items()
    )


def _limit(case: Case, inputs: Inputs) -> str:
    limit = case.limit(inputs)
    if isinstance(limit, Graded):
        return ", ".join(f"{grade}: {each}" for grade, each in limit.limits.items()) or "none known"
    if isinstance(limit, UnknownLimit):
        return "not known" + (f", reported as {limit.reported}" if limit.reported else "")
    return str(limit or "")


def _row(declared: Requirement, inputs: Inputs) -> list[str]:
    cases = cases_of(declared, inputs)
    level = _per_parameter(cases, [case.level(inputs) for case in cases])
    level += ", set-up" * declared.condition + ", attestable" * declared.attestable
    parameters = f" by {', '.join(cases[0].params)}" if cases[0].params else ""
    limit = _per_parameter(cases, [_limit(case, inputs) for case in cases])
    return [f"`{declared.id}`{parameters}", declared.clause, level, declared.rule, declared.unit, limit]


def standard_page(standard: Standard, requirements: Iterable[Requirement]) -> str:
    inputs = Inputs(
        DisplayFile(display=_EXAMPLE), Path(), {standard.id: standard}, {standard.id: standard.claim()}
    )
    parts = [
        "## Requirements",
        table(
            ["id", "clause", "level", "rule", "unit", "limit"], (_row(each, inputs) for each in requirements)
        ),
        f"## Keys under `standards.{standard.id}`",
        key_table(standard.claim),
        "## Our readings of open points",
        "\n".join(f"- {text}" for text in standard.open_points.values()),
        "## Simulator presets",
        ", ".join(f"`{name}`" for name in standard.presets),
    ]
    return "\n\n".join(parts)


def schema(standards: Sequence[Standard]) -> dict[str, Any]:
    whole = DisplayFile.model_json_schema()

    def part(section: type[BaseModel]) -> dict[str, Any]:
        found = section.model_json_schema()
        whole["$defs"] |= found.pop("$defs", {})
        return {"anyOf": [found, {"type": "null"}]}

    properties = whole["properties"]
    properties["standards"]["properties"] = {each.id: part(each.claim) for each in standards}
    properties["simulator"] = part(Simulation)
    # The short forms that the validators widen.
    properties["data"]["items"] = {"anyOf": [{"type": "string"}, properties["data"]["items"]]}
    attested = properties["attested"]
    attested["additionalProperties"] = {
        "anyOf": [{"enum": ["pass", "fail"]}, attested["additionalProperties"]]
    }
    whole["$defs"]["Display"]["properties"]["serial"] = {"type": ["string", "number"]}
    whole["$defs"]["Display"]["properties"]["settings"]["additionalProperties"] = True
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **whole}


def pages() -> dict[Path, str]:
    standards = Standards()
    ours = standards.load_all()
    options = [
        [f"`{flag(name)}{'=' * bool(value)}{value}`", how["help"]]
        for name, how in OPTIONS.items()
        for value in [how.get("metavar") or ",".join(how.get("choices", ()))]
    ]
    presets = ", ".join(f"`{name}`" for name in PRESETS)
    generated = {
        "display-file.md": key_table(DisplayFile),
        "simulator.md": f"{key_table(Simulation)}\n\nPresets for any standard: {presets}.",
        "options.md": table(["option", "meaning"], options),
    } | {f"standards/{each.id}.md": standard_page(each, standards.requirements(each.id)) for each in ours}
    written = {
        DOCS / name: f"{(DOCS / name).read_text(encoding='utf-8').partition(MARKER)[0]}{MARKER}\n\n{text}\n"
        for name, text in generated.items()
    }
    return written | {
        DOCS / "display-file.schema.json": json.dumps(schema(ours), ensure_ascii=False, indent=1) + "\n"
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
