"""Meters as their protocols describe them, byte for byte.

with EMULATORS["k10"](light=lambda: (95.0, 100.0, 108.9)) as emulator:
    emulator.fail("garbled", after=3, times=1)
    ...  # --instrument=k10:{emulator.port}
"""

from functools import partial

from tests.emulators.colorimetry_research import ColorimetryResearchEmulator
from tests.emulators.klein import K10Emulator
from tests.emulators.konica_minolta import CA410Emulator
from tests.emulators.photo_research import PhotoResearchEmulator

EMULATORS = {
    "pr655": partial(PhotoResearchEmulator, model="PR655"),
    "pr670": partial(PhotoResearchEmulator, model="PR-670"),
    "ca410": CA410Emulator,
    "cr100": partial(ColorimetryResearchEmulator, model="CR-100"),
    "cr250": partial(ColorimetryResearchEmulator, model="CR-250"),
    "k10": K10Emulator,
}
