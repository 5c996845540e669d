"""Helpers for the notebooks."""

from .display import show_source, show_verdicts

__all__ = ["show_source", "show_verdicts"]
