"""Short stand-ins for the package's bookkeeping, which a script does not need in full."""

from __future__ import annotations

from typing import Any

import numpy as np
from deap import algorithms, base, creator, tools


def new_toolbox(weights: tuple[float, ...], genes: Any) -> base.Toolbox:
    """A toolbox whose individuals are lists made by `genes`. A weight of -1 minimises."""
    creator.create("Fitness", base.Fitness, weights=weights)
    creator.create("Individual", list, fitness=creator.Fitness)
    toolbox = base.Toolbox()
    toolbox.register("population", tools.initRepeat, list, lambda: creator.Individual(genes()))
    return toolbox


class Run:
    """Counts generations, evaluates, and keeps the front of all that was met."""

    def __init__(self, toolbox: Any, *_: Any, ngen: int) -> None:
        self.toolbox, self.generations = toolbox, iter(range(ngen))
        self.front = tools.ParetoFront(lambda a, b: a.fitness == b.fitness)

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *_: Any) -> None:
        pass

    def start(self, mu: int) -> list[Any]:
        return self.evaluate(self.toolbox.population(mu))

    def immigrants(self, count: float) -> list[Any]:
        return self.toolbox.population(round(count))

    def vary(self, parents: list[Any], cxpb: float, mutpb: float) -> list[Any]:
        return algorithms.varAnd(parents, self.toolbox, cxpb, mutpb)

    def child(self, first: Any, second: Any, cxpb: float, mutpb: float) -> Any:
        return self.vary([first, second], cxpb, mutpb)[0]

    def mutants(self, parents: list[Any]) -> list[Any]:
        return self.evaluate(self.vary(parents, 0, 1))

    def evaluate(self, individuals: list[Any]) -> list[Any]:
        for one in individuals:
            one.points = self.toolbox.points(one)
            for point in one.points:
                one.fitness.values = point
                self.front.update([one])
        return individuals

    def next_generation(self, population: list[Any]) -> bool:
        return next(self.generations, None) is not None

    def result(self, *_: Any) -> tools.ParetoFront:
        return self.front


def show(front: Any) -> Any:
    print(f"Front of {len(front)} points", *(one.fitness.values for one in front), sep="\n")
    return front


def costs_of(individuals: list[Any]) -> np.ndarray:
    return -np.array([one.fitness.wvalues for one in individuals])


def violation_of(individual: Any) -> float:
    """Above zero for an infeasible individual, to which `evaluate` gives a huge cost."""
    return max(0.0, -individual.fitness.wvalues[0] - 1e12)


def violations_of(individuals: list[Any]) -> np.ndarray:
    return np.array([*map(violation_of, individuals)])


def as_array(genes: Any) -> np.ndarray:
    return np.array(genes, dtype=int)


def column_sum(values: np.ndarray, rows: np.ndarray, k: int) -> float:
    return float(values[rows, k].sum())


def tidy(value: float) -> float:
    return round(float(value), 9)


def slack(value: float) -> float:
    return 1e-12 * abs(value)
