"""What is known of a meter's model before it is opened, and who says so."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

_ARGYLL = "ArgyllCMS's spotread"
_HIGH_RESOLUTION = "ArgyllCMS's note on the first i1Pro's high-resolution mode, measured with a laser"
_DEALER = "the standard aperture, by the data sheet at instrumenthive.com"
_DRIVER = "the maker's protocol"


@dataclass(frozen=True)
class Known:
    name: str = "meter"
    certain: Mapping[str, Any] = field(default_factory=dict)
    """Keys of ``MeterData`` that the driver will vouch for."""
    source: str = ""
    offered: Mapping[str, tuple[Any, str]] = field(default_factory=dict)
    """Further keys with their sources. They count only once the user has declared them."""
    calibration_s: float | None = None
    """How long a calibration lasts, where it takes a person to renew it."""

    @property
    def facts(self) -> dict[str, tuple[Any, str]]:
        return {key: (value, self.source) for key, value in self.certain.items()} | dict(self.offered)


def _spectral(last_nm: float) -> dict[str, Any]:
    return {"kind": "spectroradiometer", "wavelengths_nm": (380.0, last_nm)}


_COLORIMETER = {"kind": "colorimeter"}
# Each with its name for --instrument, or the pattern of the model that it reports. The first that fits holds.
_MODELS = {
    r"(GretagMacbeth|X-Rite) i1 ?Pro": Known(
        "i1Pro", _spectral(730), _ARGYLL, {"bandwidth_nm": (25, _HIGH_RESOLUTION)}, 1800
    ),
    r"i1pro|X-Rite i1 ?Pro.+": Known(
        "i1Pro", _spectral(730), _ARGYLL, {"bandwidth_nm": (25, _HIGH_RESOLUTION)}, 3600
    ),
    r"colormunki|X-Rite (ColorMunki|i1 ?Studio)": Known("ColorMunki", _spectral(730), _ARGYLL, {}, 3600),
    r".*Spyder ?X.*": Known("SpyderX", _COLORIMETER, _ARGYLL, {}, 1800),
    r"spyder": Known("Spyder", _COLORIMETER, _ARGYLL),
    r"i1display": Known("i1Display", _COLORIMETER, _ARGYLL),
    r"pr655": Known("PR-655", _spectral(780), _DRIVER, {"field_angle_deg": (1, _DEALER)}),
    r"pr670": Known("PR-670", _spectral(780), _DRIVER),
    r"cr250": Known("CR-250", _spectral(780), _DRIVER),
    r"cr100": Known("CR-100", _COLORIMETER, _DRIVER),
    r"ca410": Known("CA-410", _COLORIMETER, _DRIVER),
    r"k10": Known("K-10", _COLORIMETER, _DRIVER),
}


def known_of(*names: str) -> Known:
    """By the first of the names that is known."""
    fitting = (known for name in names for pattern, known in _MODELS.items() if re.fullmatch(pattern, name))
    return next(fitting, Known())
