"""Writes readings as a .ti3 for ArgyllCMS, which knows only patches at the centre of the screen."""

from __future__ import annotations

from datetime import UTC, datetime

import numpy as np

from pytest_display.formats.codes import is_grey
from pytest_display.formats.tools.ti3 import RGB, XYZ
from pytest_display.metrics.spectral import resample
from pytest_display.model.dataset import Dataset, Sweep
from pytest_display.model.errors import InputError
from pytest_display.model.needs import PLAIN_PATCH
from pytest_display.model.signal import Array
from pytest_display.version import __version__

_MOST_BANDS = 601


def plain_rows(sweep: Sweep) -> Array:
    """Rows with X, Y and Z of the display as it is judged: at the centre, on axis and outside a log."""
    placed = (sweep.pos_x == 0.5) & (sweep.pos_y == 0.5) & (sweep.theta == 0)
    as_judged = (sweep.setting == "") & (sweep.light == "") & (sweep.target == "")
    return np.asarray(placed & as_judged & ~sweep.is_log & ~np.isnan(sweep.xyz[:, 0]))


def ti3_readings(data: Dataset, name: str) -> Sweep:
    """The most readings that one .ti3 can hold without mixing meters, patterns or patch sizes."""
    groups = []
    for sweep in data.sweeps:
        levels = sweep.signal.levels(sweep.rgb)
        usable = plain_rows(sweep) & ((levels >= 0) & (levels <= 1)).all(axis=1)
        usable &= np.isin(sweep.pattern, ("", PLAIN_PATCH))
        sizes, counts = np.unique(areas := np.nan_to_num(sweep.area), return_counts=True)
        for size in sizes[np.argsort(-counts, kind="stable")[:20]]:
            if (rows := usable & (areas == size)).any():
                groups.append(sweep.rows(rows))
    if not groups:
        cause = "a .ti3 holds X, Y and Z of plain patches at the centre, on axis, and this file has none"
        raise InputError(cause, remedy="Convert it to a .csv.", file=name)
    return max(groups, key=lambda group: (is_grey(group.rgb, group.signal.white).any(), len(group)))


def ti3_text(sweep: Sweep, display: dict[str, object]) -> str:
    source = sweep.source
    whites = sweep.xyz[is_grey(sweep.rgb, sweep.signal.white) & (sweep.xyz[:, 1] > 1e-12)]
    scale = 100 / whites[0, 1] if len(whites) else 1.0
    dates = sweep.taken_at[(sweep.taken_at >= 0) & (sweep.taken_at < 1e10)]
    standard = {
        "DESCRIPTOR": f"{'SIMULATED readings' if source.simulated else 'Readings'} of a display",
        "ORIGINATOR": f"pytest-display {__version__}",
        "CREATED": datetime.fromtimestamp(dates.min(), UTC).ctime() if len(dates) else "",
        "MANUFACTURER": display.get("maker"),
    }
    declared = {
        "DEVICE_CLASS": "DISPLAY",
        "COLOR_REP": "RGB_XYZ",
        "TARGET_INSTRUMENT": source.meter and source.meter.model,
        "LUMINANCE_XYZ_CDM2": len(whites)
        and not source.relative
        and " ".join(f"{v:.12g}" for v in whites[0]),
        "NORMALIZED_TO_Y_100": "YES" if len(whites) or source.relative else "NO",
        "SIGNAL_BIT_DEPTH": sweep.signal.bit_depth,
        "SIGNAL_RANGE": sweep.signal.range,
        "SIMULATED": source.simulated and "YES",
        "APPLIED_CORRECTION": "; ".join(source.corrections),
        "MODEL": display.get("model"),
        "SERIAL_NUMBER": display.get("serial"),
    }
    fields = ["SAMPLE_ID", *RGB, *XYZ]
    columns = [sweep.signal.levels(sweep.rgb) * 100, sweep.xyz * scale]
    if sweep.spectra and not np.isnan(sweep.spectra.values).any():
        known = sweep.spectra.wavelengths
        # The format has only even grids, and names its fields by whole nanometres.
        count = min(len(known), int(known[-1] - known[0]) + 1, _MOST_BANDS)
        grid = np.linspace(known[0], known[-1], count)
        declared |= {"SPECTRAL_BANDS": count, "SPECTRAL_START_NM": grid[0], "SPECTRAL_END_NM": grid[-1]}
        fields += [f"SPEC_{int(nm + 0.5):03d}" for nm in grid]
        columns.append(resample(known, sweep.spectra.values, grid) * 1000 * scale)
    lines = ["CTI3", "", *(f"{key} {_quoted(value)}" for key, value in standard.items() if value)]
    lines += [f'KEYWORD "{key}"\n{key} {_quoted(value)}' for key, value in declared.items() if value]
    lines += ["", *(f'KEYWORD "{field}"' for field in fields if field.startswith("SPEC_"))]
    lines += [f"NUMBER_OF_FIELDS {len(fields)}", "BEGIN_DATA_FORMAT", " ".join(fields), "END_DATA_FORMAT"]
    lines += ["", f"NUMBER_OF_SETS {len(sweep)}", "BEGIN_DATA"]
    for number, row in enumerate(np.hstack(columns).tolist(), 1):
        lines.append(f"{number} {' '.join(f'{value:#.12g}' for value in row)}")
    return "\n".join([*lines, "END_DATA", ""])


def _quoted(value: object) -> str:
    words = " ".join(str(value).replace('"', "'").split())
    return f'"{"".join(filter(str.isprintable, words))}"'
