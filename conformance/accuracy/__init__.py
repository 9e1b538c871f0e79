"""Colour accuracy against a target colour space."""
