"""Readings, stimuli, the display file, requirements, limits and the run record. No I/O."""
