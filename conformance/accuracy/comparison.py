"""Readings beside what their target asks for."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from pytest_display import Array, Evidence, NotMeasured
from pytest_display.metrics.colorimetry import delta_e00
from pytest_display.metrics.itp import delta_e_itp
from pytest_display.metrics.rgb import bradford
from pytest_display.metrics.transfer import pq_light

from .claim import AccuracyClaim
from .scopes import blacks
from .targets import D65, TARGETS, Target

ABSOLUTE, RELATIVE, ITP = "absolute", "relative", "itp"
D50 = np.array([0.9642, 1.0, 0.8249])
# A grey that reads under the floor is a crushed one where it should have this many times as much.
_CRUSHED = 10
_GOOD_FLOOR = 0.01
# Rounding to codes moves a colour on a gamut's edge by up to this share of its strongest channel.
_ON_THE_EDGE = 0.01
# A grey with less than this share of its light shows where the display ends.
_CLIPPED = 0.75


def white_of(patches: Evidence, is_hdr: bool) -> int:
    """The place of white among the patches; in HDR, that of the brightest grey."""
    found = np.flatnonzero(patches.is_grey)
    levels = patches.only(found).levels[:, 0]
    found = found[levels > 0 if is_hdr else levels == 1]
    if not len(found):
        raise NotMeasured(
            f"needs {'a grey' if is_hdr else 'white'}, read with the other patches and at their size"
        )
    return int(found[patches.measured[found, 1].argmax() if len(found) > 1 else 0])


def may_go_higher(patches: Evidence, transfer: str) -> bool:
    """In HDR, the highest grey is short of white, and nothing shows that the display's light ends there."""
    if transfer == "sdr":
        return False
    brightest = patches.measured[white_of(patches, True), 1]
    top = patches.levels[patches.is_grey].max()
    return bool(top < 1 and (transfer == "hlg" or brightest > _CLIPPED * pq_light(top)))


@dataclass(frozen=True, eq=False)
class Comparison:
    """``xyz`` may have an axis of trials first, and so then has all that follows from it."""

    target: Target
    claim: AccuracyClaim
    patches: Evidence
    xyz: Array

    def __post_init__(self) -> None:
        if self.is_hdr and not self.patches.absolute:
            raise NotMeasured(
                f"needs cd/m², as {self.target.title} is judged in them, but the readings are relative"
            )

    @property
    def is_hdr(self) -> bool:
        return self.target.transfer != "sdr"

    @property
    def unit(self) -> str:
        return "ΔE ITP" if self.is_hdr else "ΔE00"

    @cached_property
    def white(self) -> Array:
        """With an axis of one point, so that it broadcasts."""
        return self.xyz[..., [white_of(self.patches, self.is_hdr)], :]

    @cached_property
    def is_black(self) -> Array:
        return blacks(self.patches.levels)

    @property
    def lacks_black(self) -> bool:
        return (
            self.target.curve in ("bt1886", "hlg")
            and self.claim.black_cd_m2 is None
            and not self.is_black.any()
        )

    @property
    def lacks_peak(self) -> bool:
        """The brightest grey is taken for the peak, though a higher code may give more."""
        if self.claim.peak_cd_m2 or not may_go_higher(self.patches, self.target.transfer):
            return False
        levels = self.patches.levels
        higher = levels.max(axis=1) > levels[self.patches.is_grey].max()
        return self.target.curve == "hlg" or bool((self.left_out.get("above the peak", False) & higher).any())

    @cached_property
    def lw(self) -> Any:
        return self.claim.peak_cd_m2 or self.white[..., 1:2]

    @cached_property
    def lb(self) -> Any:
        if self.claim.black_cd_m2 is None:
            if not self.is_black.any():
                return 0.0
            return self.xyz[..., self.is_black, 1:2] * (1 if self.is_hdr else self.lw / self.white[..., 1:2])
        if self.claim.black_cd_m2 and not (self.patches.absolute or self.claim.peak_cd_m2):
            raise NotMeasured("needs peak_cd_m2 beside black_cd_m2, as the readings are relative")
        return self.claim.black_cd_m2

    def light_of(self, levels: Array) -> Array:
        """Each channel's, in the readings' unit."""
        light = self.target.channels(levels, self.lw, self.lb)
        return light if self.is_hdr else light * self.white[..., 1:2]

    @cached_property
    def wanted(self) -> Array:
        return self.light_of(self.patches.exact_levels) @ self.target.matrix.T

    @cached_property
    def as_measured(self) -> Comparison:
        """Choices are made on this, so that they are the same in each trial."""
        return self if self.xyz is self.patches.measured else replace(self, xyz=self.patches.measured)

    @cached_property
    def left_out(self) -> dict[str, Array]:
        """The patches that are not judged, by the reason."""
        plain, patches = self.as_measured, self.patches
        faint = patches.is_grey & (patches.measured[:, 1] < patches.floor)
        # The engine also tries a black of zero at the floor itself, which is several units of ΔE ITP.
        faint |= self.is_black & (patches.measured[:, 1] <= min(patches.floor, _GOOD_FLOOR))
        faint[faint] = plain.light_of(patches.levels[faint])[:, 1] < _CRUSHED * patches.floor
        found = {"under the meter's floor": faint & (self.is_hdr | ~self.is_black)}
        if self.is_hdr:
            gamut = TARGETS[self.claim.gamut or self.target.name]
            channels = plain.wanted @ np.linalg.inv(gamut.matrix).T
            strongest = channels.max(axis=1)
            if self.target.curve == "pq":
                found["above the peak"] = strongest > np.ravel(plain.lw)[0] * (1 + 1e-9)
            found["outside the gamut"] = channels.min(axis=1) < -_ON_THE_EDGE * strongest
        return {reason: which for reason, which in found.items() if which.any()}

    @cached_property
    def judged(self) -> Array:
        return ~np.any([np.zeros(len(self.patches), bool), *self.left_out.values()], axis=0)

    def difference(self, xyz: Array, wanted: Array) -> Array:
        if self.is_hdr:
            return delta_e_itp(xyz, wanted)
        return delta_e00(xyz, wanted, white=D65 * self.white[..., 1:2])

    @cached_property
    def _known(self) -> dict[str, Array]:
        return _errors_known(
            self.target,
            self.claim.peak_cd_m2,
            self.claim.black_cd_m2,
            _digest(self.xyz),
            _digest(self.patches.exact_levels),
        )

    def errors(self, kind: str = ABSOLUTE) -> Array:
        """Of every patch, by either reference or in ITP. NaN where only luminance was read."""
        if kind not in self._known:
            formula: dict[str, Callable[[Array, Array], Array]] = {
                ABSOLUTE: self.difference,
                RELATIVE: partial(relative_error, white=self.white),
                ITP: delta_e_itp,
            }
            self._known[kind] = formula[kind](self.xyz, self.wanted)
        return self._known[kind]


def relative_error(xyz: Array, wanted: Array, white: Array) -> Array:
    return delta_e00(bradford(xyz, white, D50), bradford(wanted, D65 * white[..., 1:2], D50), white=D50)


def _digest(values: Array) -> Hashable:
    return values.shape, hashlib.sha1(np.ascontiguousarray(values).data, usedforsecurity=False).digest()


@lru_cache(maxsize=2)
def _errors_known(*all_that_they_depend_on: Hashable) -> dict[str, Array]:
    """Mean, worst and percentile ask for the same errors, which take a while on a cube."""
    return {}
