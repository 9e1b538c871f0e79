"""What is merely unlikely: warnings beside the verdict."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.layout import Points, numbered
from pytest_display.evidence.pq_ramp import follows_pq
from pytest_display.model.needs import CHECK
from pytest_display.model.signal import Array

WHITE_SPREAD = 0.02
_FEWEST_COPIES = 5
_PRIMARIES = ("red", "green", "blue")
_RANGE_REMEDY = "Check display.range, the generator's output range and the display's input range."


def warnings_on(checked: CheckedSweep, any_curve: bool = False) -> Iterator[str]:
    """With ``any_curve``, the first greys may rise as steeply as they like."""
    # A PQ ramp that clips looks like an SDR one in the wrong range.
    of_signal = _pq_as_sdr(checked) or _range_mismatch(checked, any_curve)
    for text in (_unsteady_white(checked), _copied(checked), _swapped(checked), of_signal):
        if text:
            yield f"{checked.sweep.name}: {text}"


def _unsteady_white(checked: CheckedSweep) -> str | None:
    emitted, layout = checked.impossible.emitted, checked.layout
    repeated = emitted.is_white & ~emitted.is_log & (emitted.points.counts > 1)
    for point in np.flatnonzero(repeated & ~layout.says("phase", CHECK)[emitted.context]):
        light = checked.sweep.xyz[emitted.points.rows_of(point), 1]
        if light.mean() > 0 and (spread := np.ptp(light) / light.mean()) > WHITE_SPREAD:
            return (
                f"repeated readings of {checked.name_of(emitted.points.first[point])} differ by"
                f" {spread * 100:.1f} %. Either the display is not steady (an adaptive backlight, or too"
                " little warm-up), or the rows differ in a column that was not understood."
            )
    return None


def _pq_as_sdr(checked: CheckedSweep) -> str | None:
    if checked.sweep.signal.transfer == "sdr" and follows_pq(checked.sweep):
        return "the greys follow the PQ curve, but are judged as SDR. Check display.transfer or the target."
    return None


def _copied(checked: CheckedSweep) -> str | None:
    """No meter reads the same to the last digit at every place, or all day."""
    sweep, layout = checked.sweep, checked.layout

    def series() -> Points:
        rows = np.flatnonzero(checked.impossible.emitted.lit_rows)
        state = layout.numbers(("is_log", "area", "pattern", "setting", "light", "target", "phase"))
        same = Points.sorted_by(rows, state[layout.context[rows]], layout.code[rows])
        if not len(same := same.only(same.counts >= _FEWEST_COPIES)):
            return same
        context = layout.context[same.rows]
        moved = np.maximum.reduceat(context, same.starts) > np.minimum.reduceat(context, same.starts)
        return same.only(moved | sweep.is_log[same.first])

    if sweep.source.simulated or not len(points := layout.remember("series", series)):
        return None
    xyz = np.nan_to_num(sweep.xyz[points.rows])
    alike = (np.maximum.reduceat(xyz, points.starts) == np.minimum.reduceat(xyz, points.starts)).all(axis=1)
    for point in np.flatnonzero(alike):
        colour = sweep.signal.describe(layout.stimulus(points.first[point]).rgb)
        return (
            f"all {points.counts[point]} readings of {colour}, at different places or times, are alike to the"
            " last digit. Check that the meter read each anew, and that no row was copied."
        )
    return None


def _swapped(checked: CheckedSweep) -> str | None:
    """Of the primaries, red has the highest x, green the highest y, and blue the highest z."""
    emitted, layout = checked.impossible.emitted, checked.layout

    def primaries() -> list[Array]:
        full = emitted.on_axis & (emitted.rgb.max(axis=1) == layout.signal.white)
        return [np.flatnonzero(full & (emitted.ramp == channel))[:1] for channel in (4, 2, 1)]

    if len(points := np.concatenate(layout.remember("primaries", primaries))) < 3:
        return None
    if not ((xyz := checked.impossible.xyz[points]).sum(axis=1) > 0).all():
        return None
    shares = xyz / xyz.sum(axis=1, keepdims=True)
    for at, name in enumerate(_PRIMARIES):
        if shares[(rival := shares[:, at].argmax()), at] > shares[at, at] + 0.1:
            return (
                f"{_PRIMARIES[rival]} reads as {name} should. Check the order of the channels in the file,"
                " the generator and the cable."
            )
    return None


def _greys(checked: CheckedSweep) -> Array:
    """The points of the fullest grey ramp on axis. The bench's own comes first, as it is read at once."""
    emitted, layout = checked.impossible.emitted, checked.layout
    points = np.flatnonzero((np.ptp(emitted.rgb, axis=1) == 0) & emitted.on_axis & ~emitted.is_log)
    if (own := layout.says("phase", CHECK)[emitted.context[points]]).any():
        points = points[own]
    picture = numbered(emitted.picture[points])[0]
    if not len(whites := np.flatnonzero(emitted.is_white[points])):
        return whites
    white = whites[np.bincount(picture)[picture[whites]].argmax()]
    black = emitted.is_black[points] & (emitted.place[points] == emitted.place[points[white]])
    return points[(picture == picture[white]) | black]


def _range_mismatch(checked: CheckedSweep, any_curve: bool) -> str | None:
    signal, impossible = checked.sweep.signal, checked.impossible
    if len(points := checked.layout.remember("greys", lambda: _greys(checked))) < 2:
        return None
    levels = signal.levels(impossible.emitted.rgb[points, 0]).tolist()
    light = dict(zip(levels, impossible.xyz[points, 1].tolist(), strict=True))
    if light[1] <= 0:
        return None
    # PQ is absolute: near black it is as SDR with a white of 100. In HDR the top codes may all read alike.
    is_sdr = signal.transfer == "sdr"
    white = 100.0 if signal.transfer == "pq" else light[1]
    share = {level: luminance / white for level, luminance in light.items()}
    black, sign = share.get(0), ""
    if is_sdr and any(0.9 <= level <= 0.942 and each > 0.98 for level, each in share.items()):
        sign = "white is reached at 92 % of the signal"
    elif black is None:
        return None
    elif any(0.045 <= level <= 0.066 and each - black < 2e-5 for level, each in share.items()):
        sign = "the first 6 % of the signal are black"
    elif any(level < -0.035 and black - each > 5e-4 for level, each in share.items()):
        sign = "black is lifted above code 0"
    elif any_curve or not is_sdr:
        return None
    elif dark := min((level for level in share if 0.045 <= level <= 0.13), default=None):
        # Video levels on a full-range display start 6 % up its curve: black is bright, and the first greys
        # rise faster than on sRGB's, the steepest curve in use.
        rise, steepest = share[dark] - black, ((dark + 0.055) / 1.055) ** 2.4
        sign = f"black is lifted to {100 * black:.2g} % of white" * (
            black >= 0.0015 and rise > 1.03 * steepest
        )
    return sign and f"range mismatch? The codes are {signal.range} range, but {sign}. {_RANGE_REMEDY}"
