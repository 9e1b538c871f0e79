"""The display file's ``bench.stage``: what each axis of a stage moves, and how far it may go."""

from __future__ import annotations

from typing import Literal

from pydantic import Field, model_validator

from pytest_display.model.section import Section


class StageAxis(Section):
    axis: Literal["X", "Y", "Z", "A", "B", "C"] = Field(description="Its letter on the board")
    centre: float = Field(description="Its machine position with the meter square on the screen's centre")
    travel: tuple[float, float] = Field(description="The machine positions between which it may move")
    scale: float = Field(default=1, description="Machine units to a mm or a degree; -1 reverses the axis")
    port: str | None = Field(default=None, description="Of a further board, where one has too few axes")

    @model_validator(mode="after")
    def _is_usable(self) -> StageAxis:
        if not self.scale:
            raise ValueError("a scale of 0 moves nothing. Write 1, or -1 to reverse the axis")
        if not self.allows(self.centre):
            raise ValueError(f"the centre, {self.centre:g}, lies outside the travel")
        return self

    def allows(self, position: float) -> bool:
        return min(self.travel) <= position <= max(self.travel)


class StageOptions(Section):
    x: StageAxis | None = Field(default=None, description="To the viewer's right")
    y: StageAxis | None = Field(default=None, description="Upwards")
    pan: StageAxis | None = Field(default=None, description="Swings the meter to the viewer's right")
    tilt: StageAxis | None = Field(default=None, description="Swings it upwards, and is carried by pan")
    theta: StageAxis | None = Field(default=None, description="Swings it from the normal, to the right")
    phi: StageAxis | None = Field(
        default=None, description="Turns theta's arm anticlockwise about the normal"
    )
    roll: StageAxis | None = Field(default=None, description="Turns the meter about its own axis")
    pivot_mm: float = Field(
        default=0, ge=0, description="From the screen to where the meter swings; x and y then keep its aim"
    )
    home: bool = Field(default=False, description="Home at the start of each run. That also clears an alarm")
    feed: float | None = Field(default=None, ge=1, description="Units a minute, if not the board's fastest")
    settle_s: float = Field(default=0.5, ge=0, le=60, description="Wait after each move")

    @property
    def axes(self) -> dict[str, StageAxis]:
        return {name: each for name, each in self if isinstance(each, StageAxis)}

    @model_validator(mode="after")
    def _is_one_machine(self) -> StageOptions:
        if (self.pan or self.tilt) and (self.theta or self.phi):
            raise ValueError("give pan and tilt, or theta and phi, and not some of each")
        if self.phi and not self.theta:
            raise ValueError("phi turns the arm of theta, which is missing")
        if self.pivot_mm and not (self.x and self.y):
            raise ValueError("pivot_mm needs x and y, to keep the meter aimed at its spot")
        return self
