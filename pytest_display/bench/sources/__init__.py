"""Pattern sources. Each entry makes a ``PatternSource`` from a ``Connection``, and touches nothing.

A source may have ``check()``, which raises ``BenchFault`` if the last picture may not have stayed on screen,
and may return a warning for the report.
One that can put a display into HDR lists what it sends in ``transfers``.
"""

from pytest_display.model.registry import Registry

SOURCES = Registry(
    "pattern source",
    "pytest_display.sources",
    {
        "window": "pytest_display.bench.sources.window:Window",
        "resolve": "pytest_display.bench.sources.resolve:Resolve",
        "pgenerator": "pytest_display.bench.sources.pgenerator:PGenerator",
        "web": "pytest_display.bench.sources.web:Web",
        "manual": "pytest_display.bench.sources.manual:Manual",
    },
)
