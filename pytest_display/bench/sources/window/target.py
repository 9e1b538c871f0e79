"""The operator's guide: a target where the meter goes, the instruction, and a sketch of the angle."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

# Near a mid grey, so that the panel neither cools nor burns in while the meter is moved.
_GROUND, _INK, _FAINT, _METER = "#606060", "#f0f0f0", "#a8a8a8", "#ffc83c"
_CENTRED = Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextWordWrap.value


def draw_guide(painter: QPainter, width: int, height: int, guide: dict[str, Any]) -> None:
    painter.fillRect(0, 0, width, height, QColor(_GROUND))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    unit, position = min(width, height) / 100, guide["position"]
    panel = QRectF(0.14 * width, 0.3 * height, 0.72 * width, 0.4 * height)
    if position:
        centre = QPointF(position[0] * width, position[1] * height)
        _target(painter, centre, width, height, unit)
        if guide["theta"]:
            _azimuth(painter, centre, guide["phi"], unit)
        # In the other half of the screen, where neither the meter nor a hand covers it.
        panel = QRectF(
            0.14 * width, (0.03 if position[1] >= 0.5 else 0.68) * height, 0.72 * width, 0.27 * height
        )
        painter.fillRect(panel, QColor(_GROUND))
    if guide["theta"]:
        side = min(panel.height(), panel.width() / 3)
        _tilt(painter, QRectF(panel.right() - side, panel.top(), side, side), guide["theta"], unit)
        panel.setRight(panel.right() - side)
    _write(painter, panel, guide["text"], 4 * unit, _INK)
    _write(
        painter, QRectF(0, height - 4 * unit, 24 * unit, 4 * unit), "Ctrl-C stops the run", 2 * unit, _FAINT
    )


def _pen(painter: QPainter, colour: str, width: float) -> None:
    painter.setPen(QPen(QColor(colour), max(1.0, width)))


def _write(painter: QPainter, area: QRectF, text: str, size: float, colour: str) -> None:
    """At the largest size, up to ``size``, that fits."""
    font = painter.font()
    for pixels in range(max(9, round(size)), 8, -1):
        font.setPixelSize(pixels)
        painter.setFont(font)
        needed = painter.boundingRect(area, _CENTRED, text)
        if needed.height() <= area.height() and needed.width() <= area.width():
            break
    _pen(painter, colour, 1)
    painter.drawText(area, _CENTRED, text)


def _target(painter: QPainter, centre: QPointF, width: int, height: int, unit: float) -> None:
    """The meter hides the centre, so the lines cross the whole screen and the rings go beyond its body."""
    _pen(painter, _FAINT, unit / 6)
    painter.drawLine(QLineF(0, centre.y(), width, centre.y()))
    painter.drawLine(QLineF(centre.x(), 0, centre.x(), height))
    _pen(painter, _INK, unit / 3)
    for radius in (1.5, 5, 9, 13):
        painter.drawEllipse(centre, radius * unit, radius * unit)


def _azimuth(painter: QPainter, centre: QPointF, phi: float, unit: float) -> None:
    """An arrow to the side on which the meter stands."""
    shaft = QLineF.fromPolar(17 * unit, phi).translated(centre)
    _pen(painter, _METER, unit * 0.7)
    painter.drawLine(shaft)
    for barb in (-150, 150):
        painter.drawLine(QLineF.fromPolar(2.5 * unit, phi + barb).translated(shaft.p2()))


def _tilt(painter: QPainter, area: QRectF, theta: float, unit: float) -> None:
    """The screen from its edge, its normal, and the meter's line of sight."""
    reach = 0.62 * area.height()
    foot = QPointF(area.left() + 0.3 * area.width(), area.top() + 0.8 * area.height())
    _pen(painter, _INK, unit * 0.7)
    painter.drawLine(QLineF(area.left() + unit, foot.y(), area.right() - unit, foot.y()))
    _pen(painter, _FAINT, unit / 4)
    painter.drawLine(QLineF.fromPolar(reach, 90).translated(foot))
    arc = QRectF(foot.x() - reach / 2, foot.y() - reach / 2, reach, reach)
    painter.drawArc(arc, 90 * 16, -round(abs(theta) * 16))
    sight = QLineF.fromPolar(reach, 90 - abs(theta)).translated(foot)
    _pen(painter, _METER, unit * 0.7)
    painter.drawLine(sight)
    painter.drawEllipse(sight.p2(), unit * 0.7, unit * 0.7)
    below = QRectF(area.left(), foot.y() + unit, area.width(), area.bottom() - foot.y() - unit)
    _write(painter, below, f"{abs(theta):.3g}° from the normal", 2.4 * unit, _METER)
