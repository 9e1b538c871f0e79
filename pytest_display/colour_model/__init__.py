"""The colour model of IEC 61966-5, loaded from the results of a run."""

from pytest_display.colour_model.model import ColourModel

__all__ = ["ColourModel"]
