"""DEAP toolboxes and exact fronts for multi-objective network problems."""

from . import algorithms, pareto, plots, problems, studies
from .algorithms import Result
from .errors import InfeasibleError, InputError
from .networks import Path, datasets, read_network
from .pareto import Front, Grade, ParetoArchive, grade, indicators, sel_nsga2, sel_spea2
from .problems.paths import PathProblem
from .problems.trees import Tree, TreeProblem
from .solve import solve
from .storage import load_front, save_front
from .studies import Study, compare, load_study

__version__ = "0.1.0"

__all__ = [
    "Front",
    "Grade",
    "InfeasibleError",
    "InputError",
    "ParetoArchive",
    "Path",
    "PathProblem",
    "Result",
    "Study",
    "Tree",
    "TreeProblem",
    "algorithms",
    "compare",
    "datasets",
    "grade",
    "indicators",
    "load_front",
    "load_study",
    "pareto",
    "plots",
    "problems",
    "read_network",
    "save_front",
    "sel_nsga2",
    "sel_spea2",
    "solve",
    "studies",
]
