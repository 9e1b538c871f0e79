"""Tells a PQ ramp from an SDR one, since most files do not say which signal was shown."""

from __future__ import annotations

import numpy as np

from pytest_display.metrics.transfer import pq_light
from pytest_display.model.dataset import Sweep

# From 1 to 200 cd/m², which every HDR display follows, PQ rises as a power near 4. SDR curves stay under 3.
_MIDDLE, _LEAST_SPAN, _LEAST_POWER = (0.14, 0.59), 0.15, 3.2
_MOST_GAIN = 4


def follows_pq(sweep: Sweep) -> bool:
    red, green, blue = sweep.rgb.T
    greys = np.flatnonzero((red == green) & (green == blue) & (sweep.xyz[:, 1] > 0) & (sweep.theta == 0))
    levels, light = sweep.signal.levels(red[greys]), sweep.xyz[greys, 1]
    middle = (levels >= _MIDDLE[0]) & (levels <= _MIDDLE[1])
    if middle.sum() < 2 or np.ptp(levels[middle]) < _LEAST_SPAN:
        return False
    drive, read = np.log(levels[middle]), np.log(light[middle])
    centred = drive - drive.mean()
    if centred @ read / (centred @ centred) < _LEAST_POWER:
        return False
    off = read - np.log(pq_light(levels[middle]))
    if not sweep.source.relative and abs(off.mean()) > np.log(_MOST_GAIN):
        return False
    # A steep SDR curve goes on rising as it began, all the way to its brightest grey.
    drive, read = drive - np.log(levels.max()), read - np.log(light.max())
    as_a_power = read - drive * (drive @ read) / (drive @ drive)
    return bool(off.var() < np.mean(as_a_power**2))
