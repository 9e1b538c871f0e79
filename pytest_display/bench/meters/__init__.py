"""Meter drivers. Each makes a ``Meter`` from a ``Connection``, and touches no hardware until ``open``."""

from pytest_display.model.registry import Registry

METERS = Registry(
    "instrument",
    "pytest_display.meters",
    {
        "i1pro": f"{__name__}.argyll:Spotread",
        "i1display": f"{__name__}.argyll:Spotread",
        "colormunki": f"{__name__}.argyll:Spotread",
        "spyder": f"{__name__}.argyll:Spotread",
        "argyll": f"{__name__}.argyll:Spotread",
        "pr655": f"{__name__}.photo_research:PhotoResearch",
        "pr670": f"{__name__}.photo_research:PhotoResearch",
        "ca410": f"{__name__}.konica_minolta:CA410",
        "cr100": f"{__name__}.colorimetry_research:ColorimetryResearch",
        "cr250": f"{__name__}.colorimetry_research:ColorimetryResearch",
        "k10": f"{__name__}.klein:K10",
        "manual": f"{__name__}.manual:ManualMeter",
    },
)
