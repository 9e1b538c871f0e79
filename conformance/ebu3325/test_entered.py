"""Clauses 2.11, 2.15, 2.19 and 2.20: figures from other instruments, in the claim or typed in a live run."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from pytest_display import (
    REPORT,
    Conditions,
    Display,
    InputError,
    Judge,
    NotMeasured,
    Question,
    Readings,
    Table,
    Undeclared,
    requirement,
)

from . import figures, grades, typed
from .claim import EbuClaim
from .grades import BANDS_HZ, GRADES, PIXEL_CLASSES
from .trace import read_trace

DELAY = Question(
    "ebu3325.delay",
    "Play ebu-9-top and ebu-9-centre, and time the light on an oscilloscope. Type the delays in ms, less that"
    " of any converter.",
    example="1080i normal top: 21.5; 1080i normal centre: 31.5",
    parse=typed.delays,
)
DEFECTS = Question(
    "ebu3325.pixel-defects",
    "Type the counts of lit pixels, dark pixels, faulty sub-pixels, clusters (in 5 × 5) of lit or dark"
    " pixels, clusters of sub-pixels, and how many of them all are in the middle half of the area.",
    example="0 0 0 0 0 0",
    parse=typed.pixel_defects,
)
INTERFACES = Question(
    "ebu3325.interfaces",
    "Type the monitor's interfaces, a semicolon, and the test report on which that rests.",
    example="HD-SDI to SMPTE 292; the maker's report 123",
    parse=typed.interfaces,
)
NOISE = Question(
    "ebu3325.noise",
    "For each position of the microphone, type the levels in dB of the octave bands from 31.5 Hz to 8 kHz.",
    example="front: 40 30 20 12 8 5 3 2 1; rear: 42 33 24 16 11 8 5 3 2",
    parse=typed.noise,
)
T = TypeVar("T")


def entered(
    declared: T | None, key: str, question: Question, parse: Callable[[str], T], readings: Readings
) -> T:
    if declared:
        return declared
    if not (answer := readings.answer(question.key)) or not (answer.passed and answer.note):
        raise NotMeasured(f"needs standards.ebu3325.{key} in the display file")
    try:
        return parse(answer.note)
    except ValueError as fault:
        raise NotMeasured(f"cannot use {answer.note!r}: {fault}") from None


@requirement(
    "ebu3325.delay",
    clause="2.11",
    unit="ms",
    limit=grades.NO_LIMIT,
    needs=lambda: [DELAY],
    open_points=["delay"],
)
def test_delay(readings: Readings, claim: EbuClaim, conditions: Conditions, judge: Judge) -> None:
    """From the electrical edge of sequence 9 to 50 % of the light's final value, less the delay of any
    converter, for each format and mode. The value is the longest."""
    entries, read, traces = entered(claim.delay, "delay", DELAY, typed.delays, readings), [], {}
    for entry in entries:
        if entry.trace:
            trace = read_trace(conditions.folder / entry.trace, entry.columns)
            if trace.delay_ms < entry.converter_ms:
                cause = f"the trace shows {trace.delay_ms:.3g} ms, which is less than converter_ms"
                raise InputError(cause, remedy="Check the converter's delay.", file=entry.trace)
            traces[entry.name] = trace
        read.append(trace.delay_ms if entry.trace else entry.ms or 0.0)
    rows = [
        [entry.name, entry.trace or "entered", ms, entry.converter_ms, ms - entry.converter_ms]
        for entry, ms in zip(entries, read, strict=True)
    ]
    judge([row[-1] for row in rows], at=[entry.name for entry in entries])
    columns = ["Format, mode and place", "From", "Read, ms", "Converter, ms", "Delay, ms"]
    judge.show(Table("Delay", columns, rows, [None, None, 2, 2, 2]))
    if traces:
        longest = max(traces, key=lambda name: traces[name].delay_ms)
        judge.show(traces[longest].plot(f"Trace of {longest}"))


@requirement("ebu3325.pixel-defects", clause="2.15", limit=grades.PIXEL_CLASS, needs=lambda: [DEFECTS])
def test_pixel_defects(readings: Readings, display: Display, claim: EbuClaim, judge: Judge) -> None:
    """The best class of ISO 13406-2 that the defects per million pixels allow: I to IV, or none. A grade's
    limit is on its number, 1 to 5. No grade allows a cluster, or a defect in the middle half of the area."""
    found = entered(claim.pixel_defects, "pixel_defects", DEFECTS, typed.pixel_defects, readings)
    counts = found.model_dump(exclude={"central"})
    if not display.resolution:
        raise Undeclared("display.resolution")
    pixels = display.resolution[0] * display.resolution[1]
    met = [
        all(count * 10**6 <= allowed * pixels for count, allowed in zip(counts.values(), most, strict=True))
        for most in PIXEL_CLASSES.values()
    ]
    best = [*met, True].index(True)
    judge([*PIXEL_CLASSES, "none"][best], at="class", by_grade=dict.fromkeys(GRADES, best + 1))
    judge.check("clusters", found.clusters + found.sub_pixel_clusters, grades.CLUSTERS)
    central = 0 if found.central is None and not any(counts.values()) else found.central
    judge.check("central defects", central, grades.CENTRAL_DEFECTS)
    judge.detail("class number", best + 1)
    rows = [
        [
            kind.replace("_", " "),
            count,
            count * 1e6 / pixels,
            *(most[at] for most in PIXEL_CLASSES.values()),
        ]
        for at, (kind, count) in enumerate(counts.items())
    ]
    columns = ["Defect", "Count", "Per million pixels", *(f"Class {name}" for name in PIXEL_CLASSES)]
    judge.show(
        Table(
            "Pixel defects", columns, rows, [None, 0, 2, 0, 0, 0, 0], "ISO 13406-2, from secondary sources."
        )
    )


@requirement("ebu3325.interfaces", clause="2.19", level=REPORT, needs=lambda: [INTERFACES], attestable=True)
def test_interfaces(readings: Readings, claim: EbuClaim, judge: Judge) -> None:
    """The interfaces are declared, with the test report on which that rests."""
    declared = entered(claim.interfaces, "interfaces", INTERFACES, typed.interfaces, readings)
    judge(declared.inputs)
    judge.detail("report", declared.report)


@requirement("ebu3325.noise", clause="2.20", unit="NR", limit=grades.NO_LIMIT, needs=lambda: [NOISE])
def test_noise(readings: Readings, claim: EbuClaim, judge: Judge) -> None:
    """At each position, the noise rating is the highest (L − a) / b of the nine octave bands. The value is
    that of the loudest position."""
    positions = entered(claim.noise, "noise", NOISE, typed.noise, readings)
    levels = np.array([[bands.get(band, np.nan) for band in BANDS_HZ] for bands in positions.values()])
    by_band = (levels - grades.NR_A) / grades.NR_B
    ratings, bands = np.nanmax(by_band, axis=1), np.take(BANDS_HZ, np.nanargmax(by_band, axis=1))
    places = [f"{name}, {band:g} Hz" for name, band in zip(positions, bands, strict=True)]
    judge(ratings, at=places, lower_bound=np.isnan(levels).any())
    for name, read in positions.items():
        if lacking := [f"{band:g}" for band in BANDS_HZ if band not in read]:
            judge.indicative(f"{name} lacks the band at {', '.join(lacking)} Hz")

    judge.draw(figures.noise, list(positions), levels, ratings)
