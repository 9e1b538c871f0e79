"""A simulated display's electronics: from codes to the share of its full light that each primary gives."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.bench.simulator.settings import Simulation
from pytest_display.metrics.colorimetry import xyz_from_xy
from pytest_display.metrics.transfer import hlg_light, pq_light
from pytest_display.model.hdr import BT2020, D65, P3, Primaries, StaticMetadata
from pytest_display.model.signal import Array, Signal

_CONTAINERS = {"bt2020": BT2020, "p3": P3}
_PQ_PEAK = 10_000.0


def xyz_of_channels(primaries: Primaries, white_xy: tuple[float, float]) -> Array:
    columns = xyz_from_xy(primaries).T
    return np.asarray(columns * np.linalg.solve(columns, xyz_from_xy(white_xy)))


class Decoder:
    def __init__(self, model: Simulation, signal: Signal) -> None:
        self._model = model
        self.signal = Signal(signal.bit_depth, model.range or signal.range, model.transfer or signal.transfer)
        own = (model.red_xy, model.green_xy, model.blue_xy)
        # The display believes its white to be D65, so a wrong white stays wrong.
        sent = xyz_of_channels(_CONTAINERS.get(model.container, own), D65)
        self._to_own_primaries = np.linalg.solve(xyz_of_channels(own, D65), sent)
        if table := model.tone_curve:
            shares = np.maximum((np.array(table) - table[0]) / (table[-1] - table[0]), 0)
            self._roots = shares ** (1 / model.gamma)

    def drive(self, rgb: ArrayLike, gamma: float, metadata: StaticMetadata) -> Array:
        """``gamma`` is the model's own, but for the place and the angle."""
        model, levels = self._model, self.signal.levels(np.floor(np.add(rgb, 0.5)))
        if model.monochrome:
            levels = np.ones(3) * (levels @ (0.2126, 0.7152, 0.0722))[..., None]
        if self.signal.transfer != "sdr":
            return np.asarray(self._hdr(levels, metadata) ** (gamma / model.gamma))
        if model.tone_curve:
            levels = np.interp(levels, np.linspace(0, 1, len(self._roots)), self._roots)
        return np.asarray(np.clip(levels, 0, 1.0 if model.clips_super_white else math.inf) ** gamma)

    def _hdr(self, levels: Array, metadata: StaticMetadata) -> Array:
        model = self._model
        if self.signal.transfer == "pq":
            light, brightest = pq_light(levels), metadata.max_cll or _PQ_PEAK
        else:
            light, brightest = hlg_light(levels, model.luminance), model.luminance
        asked = np.maximum(light @ self._to_own_primaries.T, 0) * model.eotf_gain / model.luminance
        # All three channels give way together, which keeps the hue.
        most = np.maximum(asked.max(axis=-1, keepdims=True), 1e-30)
        return np.asarray(asked / most * _rolled_off(most, model.roll_off, brightest / model.luminance))


def _rolled_off(asked: Array, span: float, brightest: float) -> Array:
    """Squeezes all from the knee to ``brightest`` into the top ``span`` of the display's light, smoothly."""
    if not span or brightest <= 1:
        return np.minimum(asked, 1)
    knee = 1 - span
    over, end = np.maximum(asked - knee, 0) / span, (brightest - knee) / span
    return np.minimum(np.minimum(asked, knee) + span * over * (1 + over / end**2) / (1 + over), 1)
