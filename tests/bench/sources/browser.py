"""Real Chromium, driven through its DevTools pipe. It can reach nothing but loopback."""

import base64
import io
import json
import os
import subprocess
import threading
from contextlib import contextmanager

import numpy as np
from PIL import Image

from tests.bench.sources.xserver import eventually

FLAGS = (
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--force-color-profile=srgb",
    "--remote-debugging-pipe",
)


class Browser:
    def __init__(self, process):
        self._process, self._lock, self._calls, self._unread = process, threading.Lock(), 0, b""

    def call(self, method, session=None, **params):
        with self._lock:
            self._calls += 1
            message = {"id": self._calls, "method": method, "params": params}
            os.write(self._process.stdin.fileno(), json.dumps(message | (session or {})).encode() + b"\0")
            while True:
                while b"\0" not in self._unread:
                    more = os.read(self._process.stdout.fileno(), 1 << 20)
                    assert more, "Chromium has ended"
                    self._unread += more
                line, _, self._unread = self._unread.partition(b"\0")
                if (reply := json.loads(line)).get("id") == self._calls:
                    assert "result" in reply, reply
                    return reply["result"]


class Tab:
    """A device whose screen the page fills. Its size is in CSS pixels."""

    def __init__(self, browser, address, width, height, scale=1, **more):
        self._browser = browser
        self._target = browser.call("Target.createTarget", url="about:blank", newWindow=True)
        self._session = browser.call("Target.attachToTarget", flatten=True, **self._target)
        self.resize(width, height, scale, **more)
        self.call("Page.navigate", url=address)

    def call(self, method, **params):
        return self._browser.call(method, self._session, **params)

    def resize(self, width, height, scale=1, **more):
        sizes = {"width": width, "height": height, "screenWidth": width, "screenHeight": height}
        self.call(
            "Emulation.setDeviceMetricsOverride", deviceScaleFactor=scale, mobile=scale > 1, **sizes | more
        )

    def minimise(self, away=True):
        window = self._browser.call("Browser.getWindowForTarget", **self._target)["windowId"]
        bounds = {"windowState": "minimized" if away else "normal"}
        self._browser.call("Browser.setWindowBounds", windowId=window, bounds=bounds)

    def close(self):
        self._browser.call("Target.closeTarget", **self._target)

    def pixels(self):
        shot = self.call("Page.captureScreenshot", optimizeForSpeed=True)["data"]
        return np.asarray(Image.open(io.BytesIO(base64.b64decode(shot))).convert("RGB"))

    def evaluate(self, script):
        return self.call("Runtime.evaluate", expression=script, returnByValue=True)["result"].get("value")

    def text(self):
        return self.evaluate("document.body && document.body.innerText") or ""

    def expect(self, words):
        eventually(lambda: words.lower() in self.text().lower(), 30)

    def tap(self, label):
        self.expect(label)
        button = f"[...document.querySelectorAll('button')].find(each => each.textContent == {label!r})"
        box = self.evaluate(f"{button}.getBoundingClientRect().toJSON()")
        self.tap_at(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def tap_at(self, x, y):
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def type(self, text):
        for key in text:
            name = {"key": "Enter", "windowsVirtualKeyCode": 13} if key == "\r" else {"key": key}
            self.call("Input.dispatchKeyEvent", type="keyDown", text=key, **name)


@contextmanager
def chromium(program, profile):
    # It takes the pipe as descriptors 3 and 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", program, *FLAGS]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*command, f"--user-data-dir={profile}"], **pipes) as process:
        try:
            yield Browser(process)
        finally:
            process.terminate()
