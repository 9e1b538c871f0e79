"""Serves the page and its scenes, under an address that cannot be guessed."""

from __future__ import annotations

import json
import secrets
import socket
import sys
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from importlib.resources import files
from socketserver import ThreadingTCPServer
from typing import Any

from pytest_display.bench.sources.generator import Address
from pytest_display.bench.sources.web.page import Page, Report

_FILES = {
    "": ("page.html", "text/html"),
    "page.css": ("page.css", "text/css"),
    "page.js": ("page.js", "text/javascript"),
}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
}
_LONGEST_REPORT = 16384


def new_token() -> str:
    """Of about 60 bits, in characters that a remote control can type and nobody confuses."""
    return "".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _ in range(12))


class Server(ThreadingTCPServer):
    daemon_threads = True
    # On Windows this would let two servers share the port.
    allow_reuse_address = sys.platform != "win32"

    def __init__(self, address: Address, token: str, page: Page) -> None:
        self.address_family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
        self.token, self.page, self.closed = token, page, False
        super().__init__((address.host, address.port), _Handler)
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def close(self) -> None:
        self.closed = True
        self.shutdown()
        self.server_close()

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A browser hangs up when it likes."""
        if not isinstance(sys.exception(), OSError):
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    timeout = 30
    server: Server

    def do_GET(self) -> None:
        name = self._name()
        if name == "" and not self.path.partition("?")[0].endswith("/"):
            self._send(HTTPStatus.FOUND, Location=f"/{self.server.token}/")
        elif name == "frame":
            self._send(HTTPStatus.OK, self.server.page.frame, "image/png")
        elif name in _FILES:
            file, kind = _FILES[name]
            self._send(HTTPStatus.OK, (files(__package__) / file).read_bytes(), f"{kind}; charset=utf-8")
        else:
            self._send(HTTPStatus.NOT_FOUND, b"Open the whole address that the terminal shows.")

    def do_POST(self) -> None:
        if self._name() != "scene":
            return self._send(HTTPStatus.NOT_FOUND)
        try:
            if not 0 < (length := int(self.headers.get("Content-Length", ""))) <= _LONGEST_REPORT:
                return self._send(HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
            report = Report.model_validate_json(self.rfile.read(length))
        except ValueError:
            return self._send(HTTPStatus.BAD_REQUEST)
        if (scene := self.server.page.exchange(report, self.headers.get("User-Agent", ""))) is None:
            return self._send(HTTPStatus.CONFLICT)
        return self._send(HTTPStatus.OK, json.dumps(scene).encode(), "application/json")

    def _name(self) -> str | None:
        token, _, name = self.path.partition("?")[0].removeprefix("/").partition("/")
        return name if secrets.compare_digest(token.lower().encode(), self.server.token.encode()) else None

    def _send(self, status: HTTPStatus, body: bytes = b"", kind: str = "text/plain", **more: str) -> None:
        self.send_response(status)
        if status != HTTPStatus.OK or self.server.closed:
            more["Connection"] = "close"
        for name, value in {**_HEADERS, "Content-Type": kind, "Content-Length": len(body), **more}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """The terminal is the operator's."""
