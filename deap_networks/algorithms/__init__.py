"""Evolutionary loops, one a file. Each runs on any DEAP toolbox and knows nothing of networks.

Beside its own settings, every loop takes the keywords in `Options`: ``ngen``, ``max_evals``,
``max_seconds``, ``max_stale``, ``seed``, ``stats``, ``halloffame``, ``population``, ``progress``.
"""

from .evolve import evolve
from .mohga import mohga
from .nsga2 import nsga2
from .random_search import random_search
from .result import Result
from .run import Options, Run
from .soga import soga
from .spea2 import spea2
from .vega import vega

__all__ = [
    "Options",
    "Result",
    "Run",
    "evolve",
    "mohga",
    "nsga2",
    "random_search",
    "soga",
    "spea2",
    "vega",
]
