"""Helpers for the notebooks."""
