"""Pure functions on arrays, usable from a notebook. Colours lie along the last axis."""
