"""People's tables, from a grid of cells to readings."""
