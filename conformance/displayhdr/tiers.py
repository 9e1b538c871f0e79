"""Each tier's figures, and which of them are VESA's own."""

from __future__ import annotations

from collections.abc import Callable

from pytest_display import Graded, Limit, UnknownLimit, above, at_least, at_most, below

TRUE_BLACK = "true-black-"
IN_CTS_1_1 = ("400", "500", "600", "1000", "1400", "true-black-400", "true-black-500", "true-black-600")
LATER = ("true-black-1000", "true-black-1400")
"""Known only from others' reports."""
TIERS = (*IN_CTS_1_1, *LATER)

_: None = None
# cd/m², stops, percent and frames, in the order of TIERS.
_FIGURES: dict[str, tuple[Callable[..., Limit], tuple[float | None, ...]]] = {
    "declared":         (at_least, (400,  500,  600,  1000,  1400,  400,  500,  600,  1000, 1400)),
    "peak":             (above,    (400,  500,  600,  1000,  1400,  400,  500,  600,  1000, 1400)),
    "peak-stability":   (below,    (1.1,  1.1,  1.1,  1.1,   1.1,   1.1,  1.1,  1.1,  _,    _)),
    "flash":            (above,    (400,  500,  600,  1000,  1400,  250,  300,  350,  500,  700)),
    "sustained":        (above,    (320,  320,  350,  600,   900,   250,  300,  350,  500,  700)),
    "corner-black":     (below,    (0.4,  0.1,  0.1,  0.05,  0.02,  5e-4, 5e-4, 5e-4, 5e-4, 5e-4)),
    "corner-white":     (above,    (300,  375,  450,  750,   1050,  300,  375,  450,  _,    _)),
    "dimming 50":       (above,    (11,   11.6, 12,   13,    13.5,  _,    _,    _,    _,    _)),
    "dimming 5":        (above,    (12,   12.6, 13,   14,    14.5,  _,    _,    _,    _,    _)),
    "checker-black":    (below,    (_,    _,    _,    _,     _,     5e-4, 5e-4, 5e-4, 5e-4, 5e-4)),
    "bt709 1.1":        (at_least, (95,   99,   99,   99,    99,    99,   99,   99,   _,    _)),
    "p3 1.1":           (at_least, (_,    90,   90,   90,    95,    90,   90,   90,   _,    _)),
    "bt709 1.2":        (at_least, (99,   99,   99,   99,    99,    99,   99,   99,   _,    _)),
    "p3 1.2":           (at_least, (90,   95,   95,   95,    95,    95,   95,   95,   _,    _)),
    "colours in patch": (at_least, (400,  500,  600,  1000,  1400,  400,  500,  600,  _,    _)),
    "colours in full":  (at_least, (320,  320,  350,  600,   900,   250,  300,  350,  _,    _)),
    "rise-time":        (at_most,  (8,    8,    8,    8,     8,     2,    2,    2,    _,    _)),
    "static-contrast":  (at_least, (1300, 7000, 8000, 30000, 50000, _,    _,    _,    _,    _)),
    "colours":          (at_most,  (8,    8,    8,    6,     6,     _,    _,    _,    _,    _)),
    "subtitle-flicker": (at_most,  (_,    _,    _,    10,    _,     _,    _,    _,    _,    _)),
}  # fmt: skip
PANELPROOF = "second-hand, from PanelProof and A Versus B"
FIRMWARE_SERIES = "second-hand, from one series of articles for firmware engineers"
_HALF_TIER_CODES = {500: 616, 600: 636, 1000: 692, 1400: 728}


def number_of(tier: str) -> int:
    return int(tier.removeprefix(TRUE_BLACK))


def grade_of(tier: str) -> str:
    return f"tier {tier}"


def figure(row: str, tier: str, source: str = "") -> Limit | None:
    kind, figures = _FIGURES[row]
    found = figures[TIERS.index(tier)]
    return None if found is None else kind(found, source=source)


def limit_of(row: str, tier: str | None) -> Limit | Graded | UnknownLimit | None:
    """One that VESA's text gives. Without a tier, as in a survey, each tier's."""
    if tier is None:
        limits = {grade_of(each): limit for each in IN_CTS_1_1 if (limit := figure(row, each))}
        return (
            Graded(limits)
            if len(limits) < len(IN_CTS_1_1) or len({*limits.values()}) > 1
            else limits["tier 400"]
        )
    if tier in LATER:
        return UnknownLimit(figure(row, tier, "second-hand, from PanelProof"))
    return figure(row, tier)


def reported(row: str, tier: str | None, source: str) -> UnknownLimit:
    """One of CTS 1.2, whose text is not at hand."""
    return UnknownLimit(figure(row, tier, source) if tier else None)


def tracking_codes(tier: str | None, edition: str) -> list[int]:
    """Of 10 bits in full range, dimmest first."""
    half = _HALF_TIER_CODES.get(number_of(tier)) if tier else None
    return [*[156] * (edition == "1.2"), 256, 340, 452, 520, 592, *([half] if half else [])]


def tracking_limit(code: int, edition: str) -> Limit | UnknownLimit:
    if edition == "1.1":
        return at_most(20 if code <= 340 else 15)
    return UnknownLimit(at_most(20 if code <= 256 else 15 if code <= 340 else 10, source=FIRMWARE_SERIES))
