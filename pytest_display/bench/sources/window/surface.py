"""The Qt window itself. It draws in device pixels, and watches that it stays on its screen."""

from __future__ import annotations

import os
from collections import deque
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QRect, QSize, Qt, QTimer
from PySide6.QtGui import (
    QBackingStore,
    QGuiApplication,
    QImage,
    QKeyEvent,
    QPainter,
    QScreen,
    QWindow,
)

from pytest_display.bench.sources.window.process import CLOSED_BY_OPERATOR
from pytest_display.bench.sources.window.target import draw_guide
from pytest_display.patterns.raster import pixel_span


def facts(screen: QScreen) -> dict[str, Any]:
    size = screen.size() * screen.devicePixelRatio()
    # Elsewhere than on X11, Qt's raster surface has 8 bits whatever the screen has.
    deep = screen.depth() == 30 and QGuiApplication.platformName() == "xcb"
    return {
        "name": screen.name(),
        "model": screen.model(),
        "width": size.width(),
        "height": size.height(),
        "bits": 10 if deep else min(8, screen.depth() // 3),
        "rate": screen.refreshRate() if screen.refreshRate() > 1 else 60.0,
    }


class Surface(QWindow):
    def __init__(self, screen: QScreen) -> None:
        super().__init__(screen)
        self.keys: deque[str] = deque(maxlen=100)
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
        if not content.get("later_frame"):
            self.keys.clear()
        self._content = content
        self._paint()

    def state(self, forget: bool) -> dict[str, Any]:
        """``interrupted`` says whether there was trouble since it was last forgotten."""
        home, interrupted = self._home(), self._interrupted
        self._interrupted &= not forget
        return {
            "screen": facts(home) if home else None,
            "trouble": self._trouble(),
            "interrupted": interrupted,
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
        if kind == QEvent.Type.MouseButtonPress:
            self.keys.append("")
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # The window may cover the terminal, so it takes Ctrl-C as the terminal would.
        control = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.MetaModifier
        if event.key() == Qt.Key.Key_C and event.modifiers() & control:
            os._exit(CLOSED_BY_OPERATOR)
        if event.isAutoRepeat():
            return
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.keys.append("")
        elif event.text() and event.text().isprintable():
            self.keys.append(event.text())

    def _paint(self) -> None:
        if not self.isExposed():
            return
        whole = QRect(0, 0, self.width(), self.height())
        if self._store.size() != self.size():
            self._store.resize(self.size())
        self._store.beginPaint(whole)
        painter = QPainter(self._store.paintDevice())
        if self._content["action"] == "guide":
            draw_guide(painter, self.width(), self.height(), self._content)
        else:
            pixels = self._pixels(self.size() * self.devicePixelRatio())
            layout = QImage.Format.Format_RGB30 if self._bits == 10 else QImage.Format.Format_RGB32
            image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], layout)
            image.setDevicePixelRatio(self.devicePixelRatio())
            painter.drawImage(0, 0, image)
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
