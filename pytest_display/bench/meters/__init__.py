"""Meter drivers."""
