"""The star field of CTS 1.2, as VESA's pattern program draws it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pytest_display import Array, Box, Canvas, Signal
from pytest_display.metrics.transfer import pq_level

MEAN_CD_M2 = 0.02 * 80 / 0.92
_LARGEST_PX = 20
_BATCH = 4096


@dataclass(frozen=True)
class Stars:
    """Artwork. The same stars are drawn each time."""

    signal: Signal
    brightest: float
    """cd/m²."""
    within: tuple[Box, ...] = ()
    """Without any, they fill the screen."""

    def __call__(self, canvas: Canvas) -> Array:
        width, height = canvas.width, canvas.height
        x, y, radius, light = self._discs(width * height)
        codes = self.signal.codes(pq_level(light))
        plane = np.full((height + 2 * _LARGEST_PX, width + 2 * _LARGEST_PX), self.signal.black, np.float32)
        for reach in range(_LARGEST_PX, 0, -1):
            alike = np.flatnonzero(radius.astype(int) == reach)
            down, across = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
            disc, pixel = np.nonzero(np.hypot(down, across) <= radius[alike, None])
            rows, columns = ((at[alike] * size).astype(int)[disc] for at, size in ((y, height), (x, width)))
            plane[rows + down[pixel] + _LARGEST_PX, columns + across[pixel] + _LARGEST_PX] = codes[alike][
                disc
            ]
        plane = plane[_LARGEST_PX:-_LARGEST_PX, _LARGEST_PX:-_LARGEST_PX]
        if self.within:
            shown = np.zeros(plane.shape, bool)
            for box in self.within:
                lines = slice(round(box.y * height), round((box.y + box.height) * height))
                shown[lines, round(box.x * width) : round((box.x + box.width) * width)] = True
            plane = np.where(shown, plane, self.signal.black)
        return np.broadcast_to(plane[..., None], (height, width, 3))

    def _discs(self, pixels: int) -> Array:
        """Rows of x, y, radius in pixels and cd/m², for as many as reach the mean."""
        random, batches, total = np.random.default_rng(0), [], 0.0
        while total < MEAN_CD_M2 * pixels:
            x, y, a, b, c, share = random.random((6, _BATCH))
            radius, light = 1 + (_LARGEST_PX - 1) * a * b * c, share * self.brightest
            sums = total + np.cumsum(np.pi * radius**2 * light)
            batches.append(
                np.array([x, y, radius, light])[:, : np.searchsorted(sums, MEAN_CD_M2 * pixels) + 1]
            )
            total = sums[-1]
        return np.hstack(batches)
