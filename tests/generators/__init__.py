"""Pattern generators emulated at the wire, on loopback.

Each is a context manager with ``option`` (for ``--display-patterns``), ``port`` (for ``Connection``),
``colour_at(point)``, ``shown`` and ``history``. They share no code with the drivers.
"""

from tests.generators.pgenerator import PGeneratorEmulator
from tests.generators.resolve import ResolveEmulator

__all__ = ["PGeneratorEmulator", "ResolveEmulator"]
