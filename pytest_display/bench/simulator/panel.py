"""The light that a simulated display sends towards a meter."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from pytest_display.bench.devices import Placement
from pytest_display.bench.operator import State
from pytest_display.bench.simulator.decoder import Decoder, xyz_of_channels
from pytest_display.bench.simulator.settings import Simulation
from pytest_display.metrics.colorimetry import xyz_from_xy
from pytest_display.metrics.spectral import illuminant, tristimulus
from pytest_display.model.display_file import Display
from pytest_display.model.errors import InputError
from pytest_display.model.hdr import StaticMetadata
from pytest_display.model.picture import Box, Picture, Position
from pytest_display.model.signal import Array, Rgb, Signal

WAVELENGTHS = np.arange(380.0, 781.0, 5.0)
# Centre and standard deviation, in nm, of the three emitters that every colour is mixed from.
_EMITTERS = ((635, 9), (532, 12), (452, 9))
_USUAL_SIZE_MM = (597.0, 336.0)


@cache
def _spectra_of_xyz() -> Array:
    """Multiplies XYZ into the mix of emitters that has it."""
    emitters = np.array([np.exp(-(((WAVELENGTHS - nm) / width) ** 2) / 2) for nm, width in _EMITTERS])
    return np.linalg.solve(tristimulus(WAVELENGTHS, emitters), emitters)


@cache
def lamp_spectrum(name: str) -> Array:
    """Scaled to 1 cd/m²."""
    power = illuminant(name, WAVELENGTHS)
    return power / tristimulus(WAVELENGTHS, power)[1]


class Panel:
    def __init__(self, model: Simulation, signal: Signal, display: Display | None = None) -> None:
        width, height = (display.width_mm, display.height_mm) if display else (None, None)
        self._size_mm = (width or _USUAL_SIZE_MM[0], height or _USUAL_SIZE_MM[1])
        self._model = model = model.for_signal(signal)
        primaries = xyz_from_xy([model.red_xy, model.green_xy, model.blue_xy]).T
        if not (
            np.isfinite(primaries).all() and abs(np.linalg.det(primaries)) > 1e-6 and model.white_xy[1] > 0
        ):
            raise InputError("the simulator's primaries span no colours", remedy="Give three different ones.")
        self._matrix = xyz_of_channels((model.red_xy, model.green_xy, model.blue_xy), model.white_xy)
        self._decoder, self._metadata = Decoder(model, signal), StaticMetadata()
        self._worn: list[tuple[Picture, float]] = []

    def hold(self, picture: Picture, seconds: float) -> None:
        """Only pictures that stay for long leave a mark."""
        if seconds >= 600 and self._model.burn_in:
            self._worn.append((picture, seconds / 3600))

    def spectrum(
        self, picture: Picture, placement: Placement, state: State, seconds_on: float, shown_s: float = 0.0
    ) -> Array:
        """W/(sr·m²·nm) at ``WAVELENGTHS``."""
        model, self._metadata = self._model, picture.metadata or self._metadata
        lit = state.light not in ("", "diffuse-off")
        lamp = lamp_spectrum(model.lamp) * (model.lamp_lx / math.pi if lit else 0.0)
        room = model.room_light * lamp_spectrum("D65")
        # What a perfect diffuser would return of the room's light.
        whole_room = room / (model.diffuse_reflectance or 1.0)
        if state.target:
            return (lamp + whole_room) * model.white_standard
        off = state.setting == "off"
        colour = np.zeros(3) if off else self._colour(picture, placement, seconds_on, shown_s)
        own = colour @ _spectra_of_xyz()
        black = model.diffuse_reflectance if state.light == "diffuse" else model.directed_reflectance
        reflectance = np.clip(black * (1 + model.reflectance_slope * (WAVELENGTHS - 555) / 100), 0, 1)
        reflected = lamp * reflectance + room
        if model.white_reflectance and not off:
            more = np.minimum(model.white_reflectance * self._filters(picture, placement), 1 - reflectance)
            reflected = reflected + (lamp + whole_room) * more
        return reflected + (own * self._white(state.setting) if model.emits else 0.0)

    def _white(self, setting: str) -> float:
        wanted = setting.removeprefix("white-")
        low, high = self._model.luminance_range
        return min(max(float(wanted), low), high) if wanted.isdecimal() else self._model.luminance

    def _drive(self, rgb: Rgb, gamma: float) -> Array:
        return self._decoder.drive(rgb, gamma, self._metadata)

    def _grey(self, rgb: Rgb) -> float:
        return float(self._matrix[1] @ self._drive(rgb, self._model.gamma))

    def _filters(self, picture: Picture, placement: Placement) -> Array:
        """A reflective display passes the long, middle and short thirds of the spectrum."""
        red, green, blue = self._drive(picture.colour_at(placement.position), self._model.gamma)
        return np.select([WAVELENGTHS < 495, WAVELENGTHS < 585], [blue, green], red)

    def _colour(self, picture: Picture, placement: Placement, seconds_on: float, shown_s: float) -> Array:
        """XYZ as a share of the white that the display is set to."""
        model, (x, y) = self._model, placement.position
        corner = 2 * ((x - 0.5) ** 2 + (y - 0.5) ** 2)
        slant = 2 * (1 - self._facing(placement) ** 2)
        cold = math.exp(-seconds_on / 60 / model.warm_up_min)
        rgb = picture.colour_at(placement.position)
        drive = self._drive(
            rgb, max(model.gamma + model.corner_gamma * corner + model.angle_gamma * slant, 0.1)
        )
        drive = drive * (1 - model.interaction * (drive.sum() - drive))
        dark = 1 - min(float(self._decoder.signal.levels(max(rgb))), 1.0)
        drive[0] *= 1 + model.edge_tint * (2 * x - 1) + model.grey_tint * dark
        drive[2] *= 1 + model.angle_tint * slant + model.warm_up_tint * cold

        ground = self._grey(picture.ground)
        steps = [(box, self._grey(box.rgb) - ground) for box in picture.boxes]
        mean = ground + sum(box.width * box.height * step for box, step in steps)
        in_line = sum(step for box, step in steps if box.holds((x, box.y)) != box.holds((box.x, y)))
        gain = (
            (1 - model.vignetting * corner)
            * (1 - model.angle_falloff) ** slant
            * (1 + model.warm_up_excess * cold + model.drift * seconds_on / 3600)
            * (1 - model.area_falloff * min(mean, 1.0))
            * (1 - model.cross_talk * in_line)
            * (1 - self._wear((x, y)))
            * (1 + model.polarisation * (math.cos(math.radians(2 * placement.roll)) - 1))
        )
        backlight, kept = self._local_dimming(picture, (x, y))
        drive *= kept * self._power_left(picture, shown_s)
        veil = model.black * backlight + model.angle_black * slant * backlight + model.flare * mean
        return gain * self._matrix @ (drive * (1 - model.black * backlight - model.flare) + veil)

    def _demand(self, rgb: Rgb) -> float:
        """What a colour asks of the backlight, or of the power supply."""
        return min(float(self._drive(rgb, self._model.gamma).max()), 1.0)

    def _power_left(self, picture: Picture, shown_s: float) -> float:
        model, late = self._model, shown_s > self._model.boost_s
        limit = min(model.power_limit, model.sustained_limit if late else 1.0)
        left = 1 - model.static_dimming * late
        if limit < 1:
            ground = self._demand(picture.ground)
            load = ground + sum(b.width * b.height * (self._demand(b.rgb) - ground) for b in picture.boxes)
            left *= limit / load if load > limit else 1.0
        return left

    def _local_dimming(self, picture: Picture, position: Position) -> tuple[float, float]:
        """The backlight behind this point, and the share of a highlight's light that is left there."""
        model = self._model
        if not model.dimming_zones:
            return 1.0, 1.0
        (x, y), (columns, rows) = position, model.dimming_zones
        left, top = min(int(x * columns), columns - 1) / columns, min(int(y * rows), rows - 1) / rows
        here = self._parts(picture, Box(left, top, 1 / columns, 1 / rows, picture.ground))
        brightest = max(here)[0]
        anywhere = max(self._parts(picture, Box(0, 0, 1, 1, picture.ground)))[0]
        lit = max(brightest**model.dimming_power, model.blooming * anywhere**model.dimming_power)
        filled = min(sum(demand * share for demand, share in here) / brightest, 1.0) if brightest else 1.0
        return max(lit, model.dimming_floor), 1 - model.highlight_loss * (1 - filled)

    def _parts(self, picture: Picture, zone: Box) -> list[tuple[float, float]]:
        """The demand of each colour that shows in a zone, and its share of the zone."""
        parts = []
        for box in picture.boxes:
            across = min(box.x + box.width, zone.x + zone.width) - max(box.x, zone.x)
            down = min(box.y + box.height, zone.y + zone.height) - max(box.y, zone.y)
            if min(across, down) > 1e-9:
                parts.append((self._demand(box.rgb), across * down / (zone.width * zone.height)))
        bare = 1 - sum(share for _, share in parts)
        return [*parts, (self._demand(picture.ground), bare)] if bare > 1e-9 else parts

    def _facing(self, placement: Placement) -> float:
        """The cosine of the angle between the meter and the screen's own normal at the point read."""
        theta, phi = math.radians(placement.theta), math.radians(placement.phi)
        if not (radius := self._model.bend_radius_mm):
            return math.cos(theta)
        (x, y), (width, height) = placement.position, self._size_mm
        if self._model.bend_axis == "vertical":
            arc, turn, along = (x - 0.5) * width, placement.turn[0], math.cos(phi)
        else:
            arc, turn, along = (0.5 - y) * height, placement.turn[1], math.sin(phi)
        tilt = (arc / abs(radius) - math.radians(turn)) * math.copysign(1, radius)
        return max(math.cos(theta) * math.cos(tilt) + math.sin(theta) * along * math.sin(tilt), 0.0)

    def _wear(self, position: Position) -> float:
        held = sum(self._grey(picture.colour_at(position)) * hours for picture, hours in self._worn)
        return min(self._model.burn_in * held, 0.9)
