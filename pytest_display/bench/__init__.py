"""Measuring: the plan, the run and its journal, and the hardware."""
