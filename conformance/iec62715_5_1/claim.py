"""The display file's ``standards.iec62715-5-1``."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, model_validator

from pytest_display import Claim, Section

DARK = "dark"
Colour: TypeAlias = Annotated[
    Literal["white", "red", "green", "blue", "cyan", "magenta", "yellow"],
    BeforeValidator(lambda name: name.lower() if isinstance(name, str) else name),
]


class Bend(Section):
    shape: Literal["flat", "convex", "concave", "foldable"] = Field(
        default="flat", description="As the viewer sees it. A foldable is measured on its flat parts"
    )
    radius_mm: float | None = Field(default=None, gt=0, description="Of a convex or concave display")
    axis: Literal["vertical", "horizontal"] = Field(
        default="vertical", description="About a vertical axis, the left and right sides bend"
    )

    @property
    def radius(self) -> float | None:
        """Of the parts that are measured; None where they are flat."""
        return self.radius_mm if self.shape in ("convex", "concave") else None

    @model_validator(mode="after")
    def _shape_and_radius_agree(self) -> Self:
        if self.shape in ("convex", "concave") and not self.radius_mm:
            raise ValueError(f"a {self.shape} display needs its radius_mm")
        if self.shape == "flat" and self.radius_mm:
            raise ValueError("a display with a radius needs its shape: convex, concave or foldable")
        return self


class Scene(Section):
    diffuse_lx: float = Field(default=0, ge=0, le=1e6)
    directed_lx: float = Field(default=0, ge=0, le=1e6, description="On the screen, from 45°")
    illuminant: str | None = Field(
        default=None, description="A, D50, D55, D65, D75, daylight such as '6000 K', or a spectrum's file"
    )
    directed_illuminant: str | None = Field(default=None, description="If not the same")

    @model_validator(mode="after")
    def _has_light(self) -> Self:
        if not (self.diffuse_lx or self.directed_lx):
            raise ValueError("a scene needs diffuse_lx, directed_lx or both")
        return self


SCENES = {
    "tv-room": Scene(diffuse_lx=60, directed_lx=40),
    "office": Scene(diffuse_lx=300, directed_lx=200),
    "daylight": Scene(diffuse_lx=15_000, directed_lx=65_000, illuminant="D75", directed_illuminant="D50"),
}


class CrossTalk(Section):
    code: int | None = Field(default=None, ge=1, description="Of the grey field; by default 117 of 255")
    steps: float = Field(default=2, ge=1, le=2, description="From P0 to the boxes, in cells of the grid")


class WhiteStandard(Section):
    diffuse: float = Field(default=0.99, gt=0, le=1, description="Its reflectance ρ in the sphere")
    directed: float = Field(default=0.99, gt=0, le=1.5, description="Its reflectance factor R at 45°/0°")


class Lamp(Section):
    cct: float | None = Field(
        default=None, ge=1000, le=25_000, description="Of the lamp, in K, for a meter that reads no colour"
    )


class DirectedSource(Lamp):
    subtense_deg: float | None = Field(default=None, gt=0, le=90, description="As the screen sees the source")
    distance_mm: float | None = Field(default=None, gt=0, description="From the source to the screen")
    divergence_deg: float | None = Field(default=None, ge=0, le=180, description="Of its beam")


class FlexibleClaim(Claim):
    bend: Bend = Field(default_factory=Bend)
    reflective: bool = Field(default=False, description="The display has no light of its own")
    monochrome: bool = Field(default=False, description="The display has no red, green and blue primaries")
    points: int = Field(default=9, description="5 or 9: where a live run reads uniformity")
    uniformity_colours: list[Colour] = Field(default=[], description="Beside white")
    viewing_colours: list[Colour] = Field(default=[], description="Beside white and black")
    step_deg: float = Field(default=15, ge=1, le=15, description="Between the directions of a live run")
    cross_talk: CrossTalk = Field(default_factory=CrossTalk)
    white_standard: WhiteStandard = Field(default_factory=WhiteStandard)
    sphere: Lamp = Field(default_factory=Lamp)
    directed_source: DirectedSource = Field(default_factory=DirectedSource)
    same_reflectance: bool = Field(
        default=False, description="Reflectance has been shown not to depend on the colour: black serves all"
    )
    illuminant: Literal["A", "D50", "D65"] = Field(default="D65", description="Of the indoor scenes")
    scenes: dict[str, Scene] = Field(default={}, description="Your own, by name")
    gamut_surface: bool = Field(default=False, description="A live run also reads the 602 colours of IDMS")

    @model_validator(mode="after")
    def _within_the_method(self) -> Self:
        if self.points not in (5, 9):
            raise ValueError(f"points is {self.points}, and the method has 5 or 9")
        if self.reflective and self.same_reflectance:
            raise ValueError("a reflective display shows its picture by reflectance: remove same_reflectance")
        if taken := [name for name in self.scenes if name.lower() in (DARK, *SCENES)]:
            raise ValueError(f"the standard has a scene named {taken[0]}: give yours another name")
        return self

    def scene(self, name: str) -> Scene:
        return self.scenes[name] if name in self.scenes else SCENES[name]


def each_scene(claim: FlexibleClaim) -> list[dict[str, Any]]:
    return [{"scene": name} for name in (*SCENES, *claim.scenes)]
