"""Our readings of the open points of DICOM PS3.14, and simulated displays for it."""

from __future__ import annotations

from typing import Any

import numpy as np

from pytest_display import Conditions, Standard

from .claim import DicomClaim
from .curve import Response
from .patterns import catalogue

OPEN_POINTS = {
    "ambient": "L′ is the display's own light plus Lamb, the room's light as the switched-off screen"
    " reflects it. Lamb is never assumed, and is added only to readings that do not hold it.",
    "levels": "The 18 levels 0, 15 … 255 are judged even if there are more, as noise swamps the contrast"
    " of smaller steps. Finer series are reported. A missing level is not interpolated, and the result is"
    " then indicative. At other depths, the codes that were really shown are used.",
    "contrast": "The error of contrast decides, and not that of the JNDs. The target is taken from the"
    " curve at every level, black and white included. A flat step is −100 %, and a falling one lower.",
    "range": "The curve runs from 0.05 to 4000 cd/m². Beyond that there is no target and no contrast"
    " error, so the run is incomplete. A black of zero gives a lower bound for the luminance ratio.",
    "uniformity": "Uniformity is of L′. A reading in a ninth of the screen serves for that corner or cell,"
    " unless it lies over a tenth of the screen further in. Every further place at the same level counts,"
    " but the median is of the nine cells. Other levels are only indicative.",
    "visual": "A pattern that the operator fails is a warning beside the verdict, and binds only with"
    " strict.",
    "sources": "DICOM defines the target curve and sets no tolerance. The 18 levels, the ratios,"
    " uniformity and the white point are the practice of AAPM's TG18 and TG270, whose reports we know only"
    " second-hand.",
}


def _calibrated(white: float, black: float = 1.2, ambient: float = 0.3) -> dict[str, Any]:
    """A display that follows the curve once the room's light is added."""
    own = Response(np.arange(256), np.array([black, white])).target - ambient
    return {
        "luminance": float(own[-1]),
        "black": float(own[0] / own[-1]),
        "flare": 0,
        "tone_curve": own.tolist(),
    }


def _speaks_of_ambient(conditions: Conditions) -> bool:
    """As the files of pacsDisplay and DCMTK do."""
    return (conditions.room.ambient_cd_m2, conditions.room.ambient_included) != (None, None)


STANDARD = Standard(
    id="dicom",
    title="DICOM PS3.14",
    edition="2024c",
    subject="The grey scale of medical displays",
    purposes={"Medical imaging, to DICOM's grey scale": {}},
    claim=DicomClaim,
    open_points=OPEN_POINTS,
    patterns=catalogue,
    any_curve=True,
    in_survey=_speaks_of_ambient,
    presets={
        "dicom-mammography": _calibrated(450),
        "dicom-diagnostic": _calibrated(370),
        "dicom-other": _calibrated(270),
        "dicom-lit-room": _calibrated(450) | {"room_light": 0.3},
        "dicom-miss-contrast": {"luminance": 450, "black": 0.002, "gamma": 2.2},
    },
)
