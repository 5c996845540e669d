"""pymoo and Platypus, running a DEAP toolbox's own operators and evaluator."""

from __future__ import annotations

import random
from typing import Any

import numpy as np
import platypus
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.decomposition.tchebicheff import Tchebicheff

import deap_networks as dn
from deap_networks.pareto.weighting import spread_weights


def run_pymoo(name: str, toolbox: Any, max_evals: int, seed: int) -> np.ndarray:
    """The last population's points. 100 individuals cross with 0.9, and always mutate."""
    directions = spread_weights(len(toolbox.population(1)[0].fitness.weights), 100)
    algorithm = {
        "moead": lambda: MOEAD(directions, 10, Tchebicheff(), 1.0),
        "spea2": lambda: SPEA2(100, eliminate_duplicates=False),
        "nsga2": lambda: NSGA2(100, eliminate_duplicates=False),
        "nsga3": lambda: NSGA3(directions, eliminate_duplicates=False),
        "sms_emoa": lambda: SMSEMOA(100, eliminate_duplicates=False),
    }[name]()
    return dn.run_pymoo(toolbox, algorithm, max_evals=max_evals, seed=seed).final_front.points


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
