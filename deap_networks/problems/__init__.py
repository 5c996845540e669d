"""The network problems, one folder each.

Every folder offers ``paper_toolbox``, ``tuned_toolbox``, ``exact_front`` and ``random_instance``.
"""

from . import paths, trees
from .base import Problem, new_toolbox
from .individual import Fitness, Individual

__all__ = ["Fitness", "Individual", "Problem", "new_toolbox", "paths", "trees"]
