"""Repeated runs, their statistics, and the papers' experiments."""

from . import statistics
from .compare import compare
from .reproduce import PAPERS, paper, reproduce
from .study import Study, load_study

__all__ = ["PAPERS", "Study", "compare", "load_study", "paper", "reproduce", "statistics"]
