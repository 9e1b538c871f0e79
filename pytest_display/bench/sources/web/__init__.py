"""A web page as the pattern source, for phones, tablets and televisions."""

from pytest_display.bench.sources.web.source import Web

__all__ = ["Web"]
