"""Knowles and Corne's test functions F1 to F5, as toolboxes with known fronts."""

from .definitions import FUNCTIONS, known_front
from .toolboxes import toolbox

__all__ = ["FUNCTIONS", "known_front", "toolbox"]
