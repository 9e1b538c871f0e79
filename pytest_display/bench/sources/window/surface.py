"""The Qt window itself. It draws in device pixels, and watches that it stays on its screen."""

from __future__ import annotations

import math
import os
import time
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QRect, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import (
    QBackingStore,
    QGuiApplication,
    QImage,
    QKeyEvent,
    QPainter,
    QScreen,
    QWindow,
)

from pytest_display.bench.prompt import STOP
from pytest_display.bench.sources.card import Card
from pytest_display.bench.sources.window.form import Form
from pytest_display.bench.sources.window.process import CLOSED_BY_OPERATOR
from pytest_display.bench.sources.window.x11 import X11
from pytest_display.patterns.raster import pixel_span

_EDITING = {Qt.Key.Key_Return: "\n", Qt.Key.Key_Enter: "\n", Qt.Key.Key_Backspace: "\b", Qt.Key.Key_Tab: "\t"}
# An Enter typed from habit after a letter, or the click that brings the window back, confirms nothing.
_STRAY_ENTER_S = 0.4


def facts(screen: QScreen) -> dict[str, Any]:
    size = screen.size() * screen.devicePixelRatio()
    # Elsewhere than on X11, Qt's raster surface has 8 bits whatever the screen has.
    deep = screen.depth() == 30 and QGuiApplication.platformName() == "xcb"
    return {
        "maker": screen.manufacturer(),
        "serial": screen.serialNumber(),
        "size_mm": screen.physicalSize().toTuple(),
        "name": screen.name(),
        "model": screen.model(),
        "width": size.width(),
        "height": size.height(),
        "bits": 10 if deep else min(8, screen.depth() // 3),
        "rate": screen.refreshRate() if screen.refreshRate() > 1 else 60.0,
    }


class Surface(QWindow):
    def __init__(self, screen: QScreen, x11: X11 | None) -> None:
        super().__init__(screen)
        self._x11 = x11
        self._form: Form | None = None
        self._stop = False
        self._stray_until = self._back_at = -math.inf
        self._left = False
        """The operator went to another window on the only screen, which then hides this one."""
        self._store = QBackingStore(self)
        self._chosen, self._others = screen, [other for other in QGuiApplication.screens() if other != screen]
        self._screen_name, self._bits = screen.name(), facts(screen)["bits"]
        self._content: dict[str, Any] = {"action": "boxes", "ground": 0xC0000000, "boxes": []}
        self._interrupted = False
        self.setTitle("pytest-display")
        self.setCursor(Qt.CursorShape.BlankCursor)
        self.go_home()
        # A display that is switched off for a cold start can leave the desktop, and come back.
        application: Any = QGuiApplication.instance()
        for change in (application.screenAdded, application.screenRemoved, screen.geometryChanged):
            change.connect(self._screens_changed)

    def present(self, content: dict[str, Any]) -> None:
        """Return once the desktop has the picture."""
        self._content = content
        self._paint()

    def lay(self, card: Card | None) -> None:
        self._form = Form(card) if card else None
        self._paint()

    def answer(self) -> str | None:
        stop, self._stop = self._stop, False
        return STOP if stop else self._form.answer if self._form else None

    def state(self, forget: bool) -> dict[str, Any]:
        """``interrupted`` says whether there was trouble since it was last forgotten."""
        if self._x11:
            changed, left = self._x11.news(self.winId())
            self._interrupted |= changed or (left and len(QGuiApplication.screens()) == 1)
        covered = self._x11.covered if self._x11 else 0
        home, interrupted = self._home(), self._interrupted
        self._interrupted &= not forget
        return {
            "screen": facts(home) if home else None,
            "trouble": self._trouble() or ("is behind another" if covered == 2 else ""),
            "interrupted": interrupted,
            "behind": self._left or covered > 0,
            "covered": covered > 0,
        }

    def _home(self) -> QScreen | None:
        """The chosen screen, which Qt makes anew when it comes back. Twins may share a name."""
        screens = QGuiApplication.screens()
        if self._chosen not in screens:
            returned = [
                screen
                for screen in screens
                if screen.name() == self._screen_name and screen not in self._others
            ]
            if not returned:
                return None
            self._chosen = returned[0]
        return self._chosen

    def come_forward(self) -> None:
        self.go_home()
        self.raise_()
        # Beside another screen, the keyboard stays where the operator put it.
        if len(QGuiApplication.screens()) == 1:
            self.requestActivate()

    def go_home(self) -> None:
        if not self._trouble():
            return
        if home := self._home():
            # A window manager moves no full-screen window, so it is shown anew.
            self.hide()
            self.setScreen(home)
            self.setGeometry(home.geometry())
            self.showFullScreen()
            self.requestActivate()
        else:
            # Not over the operator's own screen, where the desktop would put it.
            self.hide()

    def _screens_changed(self, *_: object) -> None:
        self._interrupted |= bool(self._trouble())
        QTimer.singleShot(0, self.go_home)

    def _trouble(self) -> str:
        home = self._home()
        if home is None:
            return f"lost its screen, {self._screen_name}"
        if not self.isExposed():
            return "is hidden"
        # A camera's notch takes a strip off a Mac's full screen.
        covered = self.geometry().intersected(home.geometry())
        if covered.width() < home.size().width() or covered.height() < 0.95 * home.size().height():
            return "does not fill its screen"
        return ""

    def event(self, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.Close:
            os._exit(CLOSED_BY_OPERATOR)
        if kind in (QEvent.Type.Expose, QEvent.Type.Resize, QEvent.Type.Move):
            self._interrupted |= bool(self._trouble())
            self._paint()
        if kind == QEvent.Type.FocusOut and len(QGuiApplication.screens()) == 1:
            self._left = True
            self._interrupted |= not self._x11
        if kind == QEvent.Type.FocusIn and self._left:
            self._left, self._back_at = False, time.monotonic()
        clicked = kind == QEvent.Type.MouseButtonPress and time.monotonic() > self._back_at + _STRAY_ENTER_S
        if clicked and self._form and not self._form.card["entry"]:
            self._press("\n")
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # The window may cover the terminal, so it takes Ctrl-C as the terminal would.
        control = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.MetaModifier
        key = _EDITING.get(Qt.Key(event.key())) or (event.text() if event.text().isprintable() else "")
        # A held key must answer only once. But Qt takes the double digit of a scanner for a held key too.
        typing = self._form and self._form.card["entry"] and key not in "\n\t"
        if event.key() == Qt.Key.Key_C and event.modifiers() & control:
            self._stop = True
        elif key and (typing or not event.isAutoRepeat()):
            self._press(key)

    def _press(self, key: str) -> None:
        form = self._form
        if key.lower() == STOP and not (form and form.card["entry"]):
            self._stop = True
        elif form and (form.card["entry"] or key != "\n" or time.monotonic() > self._stray_until):
            form.press(key)
            if form.answer and not form.card["entry"]:
                self._stray_until = time.monotonic() + _STRAY_ENTER_S
            self._paint()

    def _paint(self) -> None:
        if not self.isExposed():
            return
        whole = QRect(0, 0, self.width(), self.height())
        if self._store.size() != self.size():
            self._store.resize(self.size())
        self._store.beginPaint(whole)
        painter = QPainter(self._store.paintDevice())
        ratio = self.devicePixelRatio()
        if not (self._form and self._form.card["ground"]):
            pixels = self._pixels(self.size() * ratio)
            layout = QImage.Format.Format_RGB30 if self._bits == 10 else QImage.Format.Format_RGB32
            image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], layout)
            image.setDevicePixelRatio(ratio)
            painter.drawImage(0, 0, image)
        if self._form:
            painter.scale(1 / ratio, 1 / ratio)
            self._form.draw(painter, QRectF(0, 0, self.width() * ratio, self.height() * ratio))
        painter.end()
        self._store.endPaint()
        self._store.flush(whole)
        QGuiApplication.sync()

    def _pixels(self, size: QSize) -> Any:
        if self._content["action"] == "pixels":
            return self._content["pixels"]
        width, height = size.width(), size.height()
        pixels = np.full((height, width), self._content["ground"], dtype=np.uint32)
        for x, y, across, down, fill in self._content["boxes"]:
            pixels[pixel_span(y, down, height), pixel_span(x, across, width)] = fill
        return pixels
