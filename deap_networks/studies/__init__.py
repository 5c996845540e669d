"""Repeated runs, their statistics, and the papers' experiments."""

from . import ranking, statistics
from .compare import compare
from .reproduce import PAPERS, paper, reproduce
from .series import Series, load_study
from .standings import Standings
from .study import Study
from .suites import Suite, suite

__all__ = [
    "PAPERS",
    "Series",
    "Standings",
    "Study",
    "Suite",
    "compare",
    "load_study",
    "paper",
    "ranking",
    "reproduce",
    "statistics",
    "suite",
]
