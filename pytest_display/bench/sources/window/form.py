"""A card in the window: how it is drawn, and what the keys do to it."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from pytest_display.bench.prompt import ENTER
from pytest_display.bench.sources.card import ACCENT, FAINT, INK, Card

Paragraph = tuple[str, float, str]
_CENTRED = Qt.AlignmentFlag.AlignHCenter.value | Qt.TextFlag.TextWordWrap.value
_GAP = 0.5
_LONGEST_ENTRY = 2000


class Form:
    def __init__(self, card: Card) -> None:
        self.card = card
        self.answer: str | None = None
        self._typed = ""
        self._hidden = card["hidden"]

    def press(self, key: str) -> None:
        """A printable character, or a line feed, backspace or tab."""
        if self.answer is not None:
            return
        if key == "\t":
            self._hidden = self.card["can_hide"] and not self._hidden
        elif not self.card["entry"]:
            if (chosen := key.lower().replace("\n", ENTER)) in dict(self.card["choices"]):
                self.answer = chosen
        elif key == "\n" and not self._hidden:
            self.answer = self._typed
        else:
            self._hidden = False
            self._typed = (
                self._typed[:-1] if key == "\b" else (self._typed + key.strip("\n"))[:_LONGEST_ENTRY]
            )

    def draw(self, painter: QPainter, whole: QRectF) -> None:
        if self._hidden:
            return
        card = self.card
        if card["ground"]:
            painter.fillRect(whole, QColor(card["ground"]))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for start, end, width, colour in card["lines"]:
            painter.setPen(QPen(QColor(colour), max(1.0, width)))
            painter.drawLine(QPointF(*start), QPointF(*end))
        for centre, radius, width, colour in card["rings"]:
            painter.setPen(QPen(QColor(colour), max(1.0, width)))
            painter.drawEllipse(QPointF(*centre), radius, radius)
        for place, (area, paragraphs) in enumerate(card["panels"]):
            painter.fillRect(QRectF(*area), QColor(card["paper"]))
            _write(painter, QRectF(*area), paragraphs + ([] if place else self._controls()))

    def _controls(self) -> list[Paragraph]:
        card, size = self.card, self.card["size"]
        then = " and Enter" if card["entry"] else ""
        keys = [f"{key or 'Enter'}{then}: {meaning}" for key, meaning in card["choices"]]
        keys += ["Tab: hide or show this text"] if card["can_hide"] else []
        # A line may break between two keys, and nowhere else.
        hint = "     ".join(key.replace(" ", "\N{NO-BREAK SPACE}") for key in keys)
        entry = [(card["entry"], size, INK), (f"{self._typed}_", 1.2 * size, ACCENT)] if card["entry"] else []
        return [*entry, (hint, 0.75 * size, ACCENT) if card["asks"] else (hint, 0.5 * size, FAINT)]


def _write(painter: QPainter, area: QRectF, paragraphs: list[Paragraph]) -> None:
    """In the middle of the area, and as much smaller as it takes to fit."""
    font, inner = painter.font(), area.adjusted(0.02 * area.width(), 0, -0.02 * area.width(), 0)

    def extent(text: str, size: float) -> QRectF:
        font.setPixelSize(max(8, round(size)))
        painter.setFont(font)
        return painter.boundingRect(inner, _CENTRED, text).adjusted(0, 0, 0, _GAP * size)

    for scale in (0.92**step for step in range(20)):
        needed = [extent(text, scale * size) for text, size, _ in paragraphs]
        tall = sum(each.height() for each in needed) - _GAP * scale * paragraphs[-1][1]
        if tall <= inner.height() and all(each.width() <= inner.width() for each in needed):
            break
    top = inner.top() + (inner.height() - tall) / 2
    for text, size, colour in paragraphs:
        height = extent(text, scale * size).height()
        painter.setPen(QColor(colour))
        painter.drawText(QRectF(inner.left(), top, inner.width(), height), _CENTRED, text)
        top += height
