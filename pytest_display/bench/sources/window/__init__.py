"""A full-screen Qt window, in a process of its own."""

from pytest_display.bench.sources.window.source import Window, find_screens, list_screens

__all__ = ["Window", "find_screens", "list_screens"]
