"""Tables without a plain R,G,B and luminance: patches by name, and several readings in a row."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

from pytest_display.formats.syntax.sheet import Table, column_letters
from pytest_display.formats.syntax.text import shown
from pytest_display.formats.tables.headings import (
    LIGHT,
    NO_READING,
    Heading,
    level_rank,
    light_unit_in,
    quantity_in,
    split_unit,
    understand,
)
from pytest_display.formats.tables.layout import Column, Layout, Unclear
from pytest_display.formats.tables.names import (
    Shown,
    are_levels,
    channel_in,
    is_count,
    patches_named,
    place_named,
    shown_by,
)
from pytest_display.formats.tables.numbers import is_number, rough_number

Groups = dict[str, list[Column]]
_REPEAT = re.compile(
    r"(?:run|rep|repeat|trial|reading|read|measurement|meas|take|try|test|no|nr)?[ _#.]*(\d{1,3})"
)
_ROW_KEYS = ("rgb", "pos_x", "pos_y", "theta", "time", "time_s", "area", "place", "row")
_MEASURED = re.compile(r"(?:measure(?:d|ment)|meas|reading|actual|observed|result|messwert|ist)(?: value)?")
_OF_LEVELS = re.compile(
    r"(?:[\W_]|patch|pattern|colou?r|name|step|video|gr[ae]y|scale|white|stimulus|level|input|signal|amplitude|test)*"
)
_ALL_CHANNELS = ("rgb", "all", "greyscale", "grayscale")
_BALANCED = 0.7
_MOST_SEARCHED = 50


def unfolded(layout: Layout, is_listed: bool) -> list[Layout]:
    """``is_listed``: the data entry says what each row shows."""
    layout = _with_places(layout)
    if layout.has_luminance or layout.is_colour_only:
        layouts = _alike_repeats(layout) or [layout]
        return layouts if is_listed or layout.has_stimulus else [with_patch_columns(each) for each in layouts]
    if layout.has_light and (is_listed or layout.has_stimulus):
        return [layout]
    # With no luminance beside them, Red, Green and Blue head readings and not codes.
    bare = replace(layout, columns=[c for c in layout.columns if c.heading.name not in ("R", "G", "B")])
    for base in [layout] * layout.has_codes + [bare]:
        keyed = base if is_listed or base.has_stimulus else with_patch_columns(base)
        if series := _series(keyed, is_listed):
            return series
    return [layout]


def refuse_blocks(table: Table) -> None:
    """Sets of columns that each have their own codes may be aims, or readings before and after."""
    known = [(i, understand(text)) for i, text in enumerate(table.headings)]
    first = next((h.text for _, h in known if h.name == "R" or level_rank(h.text) is not None), None)
    starts = [index for index, heading in known if heading.text == first]
    blocks = [known[start:stop] for start, stop in pairwise([*starts, len(known)])]
    if len(blocks) > 1 and all(
        any(h.name == "Lv" or quantity_in(h.text) in ("y", "Lv") for _, h in block) for block in blocks
    ):
        spans = [[index for index, heading in block if heading.text] for block in blocks]
        names = [f"{column_letters(span[0])}:{column_letters(span[-1])}" for span in spans]
        cause = f"there are {len(blocks)} blocks side by side, and any may be the one that is meant"
        raise Unclear(
            table.error(cause, f"Give block: {' or '.join(names[:9])} in a data entry."), block=names[-1]
        )


def without_derived_codes(layout: Layout) -> Layout:
    """R, G and B may be worked out from the reading, as in a sheet that was HCFR's or a grey's balance."""
    headings = ",".join(layout.table.headings).lower()
    bare = replace(layout, columns=[c for c in layout.columns if c.heading.name not in ("R", "G", "B")])
    if "z,r,g,b,deltae" in headings.replace("colortemp,", ""):
        return bare
    if layout.has_luminance and _is_balance(layout) and with_patch_columns(bare).has_stimulus:
        return bare.guessing("R, G and B are taken as the balance that was read, and not as codes.")
    return layout


def _is_balance(layout: Layout) -> bool:
    """Nearly equal fractions, in most rows. Codes are whole, or equal, or far apart."""
    columns = [column for name in "RGB" for column in layout.named(name)[:1]]
    rows = list(zip(*(map(rough_number, layout.table.sample(c.index)) for c in columns), strict=False))
    near = sum(_BALANCED * max(row) < min(row) < max(row) and any(v % 1 for v in row) for row in rows)
    return len(columns) == 3 and 2 * near > len(rows)


def _free(layout: Layout) -> list[Column]:
    used = {column.index for column in layout.columns if not column.heading.wavelength}
    return [Column(i, understand(text)) for i, text in enumerate(layout.table.headings) if i not in used]


def _with_places(layout: Layout) -> Layout:
    if (
        layout.named("pos_x")
        or layout.named("pos_y")
        or {"pos_x", "pos_y"} & {*layout.constants, *layout.denied}
    ):
        return layout
    free = {column.heading.text.lower(): column for column in _free(layout)[:_MOST_SEARCHED]}
    if (row := free.get("row")) and (across := free.get("col") or free.get("column")):
        counts = [sorted(set(map(rough_number, layout.table.cells(c.index)))) for c in (across, row)]
        if all(len(count) > 1 and is_count(count) for count in counts):
            cell = [
                Column(c.index, Heading(c.heading.text, name)) for c, name in ((across, "col"), (row, "row"))
            ]
            grid = " × ".join(str(len(count)) for count in counts)
            said = f"Row and column are taken to count the cells of a {grid} grid from the top left."
            return layout.guessing(said, columns=layout.columns + cell)
    for column in free.values():
        cells = set(layout.table.sample(column.index))
        if len(cells) > 2 and all(map(place_named, cells)):
            title = layout.table.title(column.index)
            place = Column(column.index, Heading(column.heading.text, "place"))
            said = f"The places under {title} are taken as the centres of a 3 × 3 grid's cells."
            return layout.guessing(said, columns=[*layout.columns, place])
    return layout


def with_patch_columns(layout: Layout) -> Layout:
    """Adds the column of the patches' names, and that of their levels."""
    if "rgb" in layout.denied:
        return layout
    table, named, levels = layout.table, [], []
    for column in [*_free(layout)[:_MOST_SEARCHED], *layout.named("pattern")]:
        cells = set(table.sample(column.index))
        if (rank := level_rank(column.heading.text)) is not None and 2 * sum(map(is_number, cells)) > len(
            cells
        ):
            levels.append((rank, column.index, column))
        elif 2 * len(found := patches_named(cell for cell in cells if not is_number(cell))) > len(cells):
            # Bare percentages may as well be a window's size, a saturation or a setting.
            are_bare = all(text.endswith("%") and not patch.colour for text, patch in found.items())
            if not are_bare or rank is not None or _OF_LEVELS.fullmatch(column.heading.text.lower()):
                named.append((column, any(patch.level for patch in found.values())))
    chosen = [column for column, _ in named[:1]]
    if not layout.has_luminance:
        # To the right of Red, Green and Blue, a column headed RGB or Greyscale holds readings too.
        blue = min((c.index for c in _free(layout) if _colour_of(c) == "blue"), default=0)
        levels = [each for each in levels if each[1] < blue] or levels
    if levels and not (named and named[0][1]):
        chosen.append(min(levels)[2])
    if not chosen:
        return layout
    titles = " and ".join(table.title(column.index) for column in chosen)
    kept = [column for column in layout.columns if column not in chosen]
    added = [Column(c.index, Heading(c.heading.text, "rgb", _level_unit(c.heading.text))) for c in chosen]
    layout = layout.guessing(f"What was shown is taken from {titles}.", columns=kept + added)
    is_ramp = not any(
        re.search(r"[a-df-z#]", cell.lower().removesuffix("ire"))
        for c in chosen
        for cell in table.sample(c.index)
    )
    if is_ramp and layout.has_luminance and (colour := channel_in(table.titles)):
        return layout.guessing(f"By their title, the levels are of {colour}.", shown=Shown(colour))
    return layout


def _colour_of(column: Column) -> str:
    patch = shown_by(column.heading.tag or split_unit(column.heading.text)[0])
    return patch.colour if patch else ""


def _level_unit(heading: str) -> str:
    return "%" if re.search(r"%|percent|\bire\b", heading.lower()) else ""


def _alike_repeats(layout: Layout) -> list[Layout]:
    """Three or more columns of one heading. Two may be an aim and a reading."""
    light = [column for column in layout.columns if column.heading.name in LIGHT]
    if (
        len(light) < 3
        or len({column.heading for column in light}) > 1
        or light[0].heading.name not in ("y", "Lv")
    ):
        return []
    return _repeats(
        replace(layout, columns=[c for c in layout.columns if c not in light]), [[c] for c in light]
    )


def _repeats(layout: Layout, groups: list[list[Column]]) -> list[Layout]:
    first, last = (layout.table.title(group[0].index) for group in (groups[0], groups[-1]))
    said = f"The {len(groups)} readings in a row, from {first} to {last}, are taken as repeats."
    return [layout.guessing(said, columns=layout.columns + group, is_sparse=True) for group in groups]


def _holds_figures(table: Table, column: Column) -> bool:
    """A form has labels such as "White luminance" too, with other labels under them."""
    cells = [cell for cell in table.sample(column.index) if cell.lower() != "nan"]
    return 4 * sum(bool(re.match(r"[-+.,]?\d", cell)) for cell in cells) > len(cells)


def _is_lone_y(table: Table, group: list[Column]) -> bool:
    """Beside red's x, green's y is a chromaticity too."""
    headings = [(column.heading.name, column.heading.unit) for column in group]
    return headings == [("y", "")] and max(map(rough_number, table.sample(group[0].index))) < 1


def _groups(layout: Layout, has_key: bool) -> tuple[Groups, bool]:
    """Columns of light by what their headings add, and whether those name no quantity."""
    groups: Groups = {}
    for column in _free(layout):
        if column.heading.tag and _holds_figures(layout.table, column):
            groups.setdefault(column.heading.tag, []).append(column)
    if any(column.heading.name == "x" for group in groups.values() for column in group):
        groups = {tag: group for tag, group in groups.items() if not _is_lone_y(layout.table, group)}
    groups = {tag: group for tag, group in groups.items() if Layout(layout.table, group, {}).has_luminance}
    notes = " ".join(layout.table.notes)
    if groups or not has_key or (NO_READING.search(notes.lower()) and not light_unit_in(notes)):
        return groups, False
    for column in _free(layout):
        stem, unit = split_unit(column.heading.text)
        if stem and not unit and _holds_figures(layout.table, column):
            groups.setdefault(stem.lower(), []).append(
                Column(column.index, Heading(stem, "Lv", light_unit_in(notes)))
            )
    return groups, True


def _series(layout: Layout, is_listed: bool) -> list[Layout]:
    table, has_patch = layout.table, is_listed or layout.has_codes
    groups, is_bare = _groups(layout, has_patch or any(map(layout.named, _ROW_KEYS)))
    patches = {} if has_patch else patches_named(groups)
    if not are_levels(patches.values()):
        patches = {tag: patch for tag, patch in patches.items() if patch.colour}
    if {patch.colour for patch in patches.values()} >= {"red", "green", "blue"}:
        patches |= {tag: Shown("white") for tag in groups if tag in _ALL_CHANNELS}
    if not layout.has_stimulus:
        # The L of "L (cd/m²)" is no grey.
        patches = {tag: patch for tag, patch in patches.items() if tag != "l"}
    if any(all(map(is_number, table.sample(column.index))) for column in layout.named("rgb")):
        patches = _beside_levels(patches, groups, table)
    counted = {tag: float(found[1]) for tag in groups if (found := _REPEAT.fullmatch(tag))}
    places = {tag: place for tag in groups if (place := place_named(tag))}
    if is_bare:
        if _are_codes(table, {patch.colour: groups[tag][0] for tag, patch in patches.items()}):
            return []
        layout = layout.guessing("The readings' headings name no quantity, and they are taken as luminance.")
    own = replace(
        layout,
        columns=[c for c in layout.columns if c.heading.name not in LIGHT and not c.heading.wavelength],
    )
    if len(patches) > 1 or (patches and not is_bare):
        tags = ", ".join(shown(tag) for tag in list(patches)[:12])
        said = f"Each of these headings is taken to say what its column shows: {tags}."
        return [
            own.guessing(said, columns=own.columns + groups[t], shown=patches[t], is_sparse=True)
            for t in patches
        ]
    if len(counted) > 1 and is_count(sorted(counted.values())):
        return _repeats(layout, [groups[tag] for tag in counted])
    if len(places) > 2:
        said = "The places in the headings are taken as the centres of a 3 × 3 grid's cells."
        constants = {tag: own.constants | {"pos_x": x, "pos_y": y} for tag, (x, y) in places.items()}
        return [
            own.guessing(said, columns=own.columns + groups[t], constants=constants[t], is_sparse=True)
            for t in places
        ]
    if is_bare or not groups:
        return []
    titles = [table.title(group[0].index) for group in groups.values()]
    if len(groups) > 1:
        if not (is_listed or layout.has_stimulus):
            return []
        cause = f"it is unclear what the {len(groups)} readings in a row show: {', '.join(titles[:6])}"
        raise table.error(cause, "Choose one with columns, or describe each under series, in a data entry.")
    (group,) = groups.values()
    for rival in _free(layout):
        figures = list(map(rough_number, table.sample(rival.index)))
        if _MEASURED.fullmatch(rival.heading.text.lower()) and any(figures) and not is_count(figures):
            cause = f"it is unclear whether {titles[0]} or {table.title(rival.index)} holds the readings"
            raise table.error(cause, "Choose one with columns in a data entry.")
    said = f"The readings are taken from {', '.join(table.title(column.index) for column in group)}."
    return [layout.guessing(said, columns=layout.columns + group)]


def _beside_levels(patches: dict[str, Shown], groups: Groups, table: Table) -> dict[str, Shown]:
    """Where the rows give the level, a heading can only add the colour."""
    colours = {tag: patch for tag, patch in patches.items() if not patch.level}
    if patches and (not colours or any(patch.colour == "black" for patch in colours.values())):
        titles = ", ".join(table.title(groups[tag][0].index) for tag in list(patches)[:6])
        cause = f"it is unclear what was shown: the rows give levels, and so do the headings {titles}"
        remedy = "Describe each column under series in a data entry; columns: {rgb: null} ignores the rows'."
        raise table.error(cause, remedy)
    return colours


def _are_codes(table: Table, by_colour: dict[str, Column]) -> bool:
    """A lookup table has the same headings. But as light, green is several times blue."""
    if not {"green", "blue"} <= set(by_colour):
        return False
    green, blue = (sum(map(rough_number, table.sample(by_colour[name].index))) for name in ("green", "blue"))
    return not green > 1.5 * blue
