"""The limits file: a user's own limits, allowed drift, and amendments of grades' limits."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from pytest_display.model.limits import Limit
from pytest_display.model.section import Section

FORMAT = 1


class LimitEntry(Section):
    requirement: str
    where: dict[str, str] = Field(default={}, description="Only for these parameters")
    part: str = Field(default="value", description="Another figure of the result, such as x or value.2.2")
    min: float | None = None
    max: float | None = None
    drift: float | None = Field(default=None, ge=0, description="Allowed change from the baseline")
    grade: str | None = Field(
        default=None, description="Amends this grade's limit, where the standard allows that"
    )
    source: str | None = Field(default=None, description="Where a grade's limit comes from")

    @field_validator("requirement")
    @classmethod
    def _lower_case(cls, given: str) -> str:
        return given.strip().lower()

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if self.min is None and self.max is None and (self.drift is None or self.grade):
            raise ValueError("this entry limits nothing. Give min, max or drift.")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("min is above max. Swap them.")
        if self.grade and (not self.source or self.drift is not None):
            raise ValueError("a grade's limit takes min or max, and its source, such as 'Tech 3320 v4.1'")
        return self

    @property
    def limit(self) -> Limit | None:
        if self.min is None and self.max is None:
            return None
        return Limit(self.min, self.max, source=f"limits file: {self.source}" if self.source else "")

    def matches(self, requirement: str, params: Mapping[str, Any]) -> bool:
        return requirement == self.requirement and all(
            name.lower() in params and _same(wanted, params[name.lower()])
            for name, wanted in self.where.items()
        )

    def names_grade(self, grade: str) -> bool:
        return (self.grade or "").lower() in (grade.lower(), grade.lower().split()[-1])


def _same(text: str, value: Any) -> bool:
    try:
        return float(text) == float(value)
    except (TypeError, ValueError):
        return text.strip().lower() == str(value).lower()


class LimitsFile(Section):
    """A bare list is format 1."""

    format: int = Field(default=FORMAT, ge=1, le=FORMAT)
    title: str = Field(default="", description="What these limits are for")
    source: str = Field(default="", description="Where they come from")
    second_hand: bool = Field(default=False, description="They are known only from others' reports of it")
    limits: list[LimitEntry] = Field(min_length=1)
