"""The standards: one folder each, with its tests, limits, readings and verdict rule."""
