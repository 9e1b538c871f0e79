"""A full-screen Qt window, in a process of its own."""

from pytest_display.bench.sources.window.source import Window, list_screens

__all__ = ["Window", "list_screens"]
