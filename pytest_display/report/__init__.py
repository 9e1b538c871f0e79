"""The run record as a page."""
