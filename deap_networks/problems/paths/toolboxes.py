"""The DEAP toolboxes for paths."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from deap import base

from ...pareto import sel_distinct, sel_spea2
from ..base import check_kind, new_toolbox
from . import guided, operators
from .problem import PathProblem


def _route_toolbox(problem: PathProblem, genes: Callable[[], list[int]]) -> base.Toolbox:
    toolbox = new_toolbox(problem, genes)
    toolbox.register("evaluate", operators.evaluate, problem=problem)
    toolbox.register("decode", operators.decode, problem=problem)
    toolbox.register("violation", operators.violation, problem=problem)
    return toolbox


def paper_toolbox(problem: PathProblem) -> base.Toolbox:
    """Pangilinan and Janssens' operators: random walks, crossover at a node, random regrowth."""
    check_kind(problem, PathProblem)
    toolbox = _route_toolbox(problem, partial(operators.random_walk, problem))
    toolbox.register("mate", operators.cross_at_node, problem=problem)
    toolbox.register("mutate", operators.mutate_regrow, problem=problem)
    toolbox.register("select", sel_spea2)
    return toolbox


def tuned_toolbox(problem: PathProblem) -> base.Toolbox:
    """The same chromosomes, grown along shortest-path trees of random weightings."""
    check_kind(problem, PathProblem)
    guides = guided.Guides(problem)
    toolbox = _route_toolbox(problem, partial(guided.guided_path, guides))
    toolbox.register("population", guided.guided_population, guides)
    toolbox.register("mate", guided.cross_at_shared_node, problem=problem)
    toolbox.register("mutate", guided.mutate_detour, guides=guides)
    toolbox.register("select", sel_distinct)
    return toolbox
