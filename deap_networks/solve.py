"""One call for the best front that a budget allows."""

from __future__ import annotations

import math
import sys
import warnings
from typing import Any

import numpy as np

from .algorithms import evolve
from .errors import InputError, check_choice, check_count
from .pareto import Front
from .pareto.budget import Deadline, check_seed, seeded
from .pareto.compiled import clock
from .problems import Problem

DEFAULT_SECONDS = 10.0
EXACT_SHARE = 0.6
"""The share of the time that exact search may take before evolution gets the rest."""
EVOLUTION_SHARE = 0.1
"""The share of that rest which evolution takes where a local search follows it."""


def solve(
    problem: Problem,
    *,
    max_seconds: float | None = None,
    max_evals: int | None = None,
    seed: int | None = None,
    method: str = "auto",
    progress: bool = False,
) -> Front:
    """The best front to be had in the budget: exact where that finishes, else evolved.

    The front's ``method`` says which, and ``proven`` is true only when all of it is proven.

    Parameters
    ----------
    max_seconds, max_evals
        The first reached stops the search; with neither, 10 seconds. Compiling does not count.
        With `max_evals` alone, exact search still gives up within 10 seconds.
    seed
        With `max_evals` and no clock, the same seed gives the same front.
    method
        ``"auto"``, ``"exact"``, or ``"evolve"`` for the tuned toolbox and any local search alone.
    progress
        Show a bar while evolving.

    Warns
    -----
    UserWarning
        When evolution meets no feasible solution. The front is then empty.
    """
    check_choice("method", method, ["auto", "exact", "evolve"])
    family, seed = family_of(problem), check_seed(seed)
    if max_evals is not None:
        max_evals = check_count("max_evals", max_evals)
    deadline = Deadline(DEFAULT_SECONDS if max_seconds is None else max_seconds)
    timed = max_seconds is not None or max_evals is None
    if method == "exact":
        return family.exact_front(problem, max_seconds=deadline.left)
    fronts = []
    share = family.exact_share(problem) if hasattr(family, "exact_share") else EXACT_SHARE
    if method == "auto" and share and not problem.customised and hasattr(family, "exact_front"):
        exact = family.exact_front(problem, max_seconds=share * deadline.left)
        if exact.proven or (timed and share == 1):
            return exact
        if timed or "memory" in exact.method:  # else a clock would decide what a seed should
            fronts.append(exact)
    with seeded(seed):
        limit = deadline if timed else Deadline(None)
        fronts += _evolved(problem, family, limit, max_evals, progress)
    front = _merged(problem, fronts)
    if len(front) == 0:
        warnings.warn(
            "the search found no feasible solution, which does not prove that there is none; "
            "allow it longer, or loosen a constraint",
            stacklevel=2,
        )
    return front


def _evolved(
    problem: Problem, family: Any, deadline: Deadline, max_evals: int | None, progress: bool
) -> list[Front]:
    """The tuned toolbox's front, and that of the family's ``local_search`` if it has one."""
    polish = hasattr(family, "local_search") and not problem.customised
    share = getattr(family, "EVOLUTION_SHARE", EVOLUTION_SHARE) if polish else 1.0
    toolbox = family.tuned_toolbox(problem)
    result = evolve(
        toolbox,
        mu=_affordable_size(toolbox, share * deadline.left),
        max_seconds=share * deadline.left if deadline.seconds < math.inf else None,
        max_evals=max_evals and math.ceil(share * max_evals),
        progress=progress,
    )
    result.front.method = f"evolution with the tuned toolbox, {result.evaluations:,} evaluations"
    if not polish or result.stopped_by == "interrupt":
        return [result.front]
    budget = (max_evals or math.inf) - result.evaluations
    return [result.front, family.local_search(problem, result.halloffame, deadline, budget)]


def _affordable_size(toolbox: Any, seconds: float) -> int:
    """100 individuals, or as many as a quarter of the time can make and evaluate."""
    if seconds == math.inf:
        return 100
    start = clock()
    with seeded(0):
        for individual in toolbox.population(4):
            toolbox.evaluate(individual)
    return int(np.clip(seconds / max(clock() - start, 1e-9), 4, 100))


def family_of(problem: Problem) -> Any:
    """The package that holds the problem's ``exact_front`` and ``tuned_toolbox``."""
    for kind in type(problem).__mro__:
        for name in (kind.__module__, kind.__module__.rpartition(".")[0]):
            module = sys.modules.get(name)
            if isinstance(problem, Problem) and hasattr(module, "tuned_toolbox"):
                return module
    raise InputError(
        f"expected a problem such as dn.PathProblem(graph, ...), not {type(problem).__name__}"
    )


def _merged(problem: Problem, fronts: list[Front]) -> Front:
    points = np.concatenate([front.points for front in fronts])
    solutions = [solution for front in fronts for solution in front.solutions]
    return problem.front(points, solutions, method="; then ".join(f.method for f in fronts))
