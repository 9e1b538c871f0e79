"""The colours of all figures. Each is backed by a shape, a line style or a word."""

from __future__ import annotations

INK, MUTED, RULE, GRID = "#1b2430", "#5b6675", "#aab2bd", "#e6e9ed"
LIMIT, MISSED = "#b3261e", "#fbdcd8"
CYCLE = ("#1f5fa8", "#d9730d", "#1a8a6a", "#8a4fa8", "#5b6675", "#a08400", "#3aa0c9", "#b0577c")
NAMED = {
    "red": "#d43d2f",
    "green": "#1e9146",
    "blue": "#2458c9",
    "cyan": "#109db0",
    "magenta": "#bd3aa6",
    "yellow": "#bf9b00",
    "white": "#7b8594",
    "grey": "#7b8594",
    "black": INK,
}
_LIGHTEST, _DARKEST = (233, 241, 250), (118, 166, 214)


def shade(share: float) -> str:
    """From 0 to 1. Even the darkest leaves text on it legible."""
    share = min(max(share, 0.0), 1.0)
    return "#" + "".join(
        f"{round(a + (b - a) * share):02x}" for a, b in zip(_LIGHTEST, _DARKEST, strict=True)
    )
