"""pymoo and Platypus, running a DEAP toolbox's own operators and evaluator."""

from __future__ import annotations

import random
from typing import Any

import numpy as np
import platypus
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.spea2 import SPEA2, SPEA2Survival
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.optimize import minimize

from deap_networks.pareto.weighting import spread_weights


def _boxed(individuals: list[Any]) -> np.ndarray:
    """pymoo's array with one variable, which holds the whole individual."""
    column = np.empty((len(individuals), 1), object)
    for i, individual in enumerate(individuals):
        column[i, 0] = individual
    return column


def run_pymoo(name: str, toolbox: Any, max_evals: int, seed: int) -> np.ndarray:
    """The last population's points. 100 individuals cross with 0.9, and always mutate."""
    width = len(toolbox.individual().fitness.weights)

    class Ours(Problem):
        def _evaluate(self, x: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
            out["F"] = np.array([toolbox.evaluate(one) for one in x[:, 0]])

    class Start(Sampling):
        def _do(self, problem: Any, count: int, **_: Any) -> np.ndarray:
            return _boxed(toolbox.population(count))

    class Mate(Crossover):
        def _do(self, problem: Any, x: np.ndarray, **_: Any) -> np.ndarray:
            pairs = [(toolbox.clone(a), toolbox.clone(b)) for a, b in zip(x[0, :, 0], x[1, :, 0])]
            pairs = [toolbox.mate(*pair) if random.random() < 0.9 else pair for pair in pairs]
            return np.stack([_boxed(list(children)) for children in zip(*pairs)])

    class Mutate(Mutation):
        def _do(self, problem: Any, x: np.ndarray, **_: Any) -> np.ndarray:
            return _boxed([toolbox.mutate(one)[0] for one in x[:, 0]])

    parts = {"sampling": Start(), "crossover": Mate(2, 2, prob=1.0), "mutation": Mutate()}
    if name == "moead":
        algorithm = MOEAD(spread_weights(width, 100), 10, Tchebicheff(), 1.0, **parts)
    elif name == "spea2":
        algorithm = SPEA2(100, survival=SPEA2Survival(), eliminate_duplicates=False, **parts)
    else:
        algorithm = NSGA2(100, eliminate_duplicates=False, **parts)
    random.seed(seed)
    problem = Ours(n_var=1, n_obj=width, vtype=object)
    result = minimize(problem, algorithm, ("n_eval", max_evals), seed=seed, copy_algorithm=False)
    return result.pop.get("F")


def run_platypus(toolbox: Any, max_evals: int, seed: int) -> np.ndarray:
    """The points in PAES's archive of 100, on a grid of 32 divisions."""

    class Genes(platypus.Type):
        def rand(self) -> Any:
            return toolbox.individual()

    class Mutate(platypus.Mutation):
        def mutate(self, parent: Any) -> Any:
            child = platypus.Solution(problem)
            child.variables[:] = [toolbox.mutate(toolbox.clone(parent.variables[0]))[0]]
            return child

    width = len(toolbox.individual().fitness.weights)
    problem = platypus.Problem(1, width, function=lambda x: list(toolbox.evaluate(x[0])))
    problem.types[:] = Genes()
    random.seed(seed)
    algorithm = platypus.PAES(problem, divisions=32, capacity=100, variator=Mutate())
    algorithm.run(max_evals)
    return np.array([list(solution.objectives) for solution in algorithm.result])
