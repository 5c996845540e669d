"""The shortest-path study as a competent DEAP user would write it."""

from __future__ import annotations

import random
from itertools import pairwise
from typing import Any

import networkx as nx
from deap import algorithms, base, creator, tools

creator.create("PlainFitness", base.Fitness, weights=(-1.0, -1.0, -1.0))
creator.create("PlainPath", list, fitness=creator.PlainFitness)

Nodes = list[Any]


def without_loops(path: Nodes) -> Nodes:
    last, kept, i = {v: i for i, v in enumerate(path)}, [], 0
    while i < len(path):
        kept.append(path[i])
        i = last[path[i]] + 1
    return kept


def mate(a: Nodes, b: Nodes) -> tuple[Nodes, Nodes]:
    short, long = sorted((a, b), key=len)
    i = random.randrange(len(short))
    if short[i] in long:
        j = long.index(short[i])
        short[:], long[:] = without_loops(short[:i] + long[j:]), without_loops(long[:j] + short[i:])
    return a, b


def run(
    graph: nx.DiGraph, source: Any, target: Any, select: str, ngen: int, seed: int
) -> list[Any]:
    """The points met by 100 individuals under DEAP's selection of the name `select`."""
    after = {u: list(graph[u]) for u in graph}
    costs = {(u, v): (d["a"], d["b"], d["c"]) for u, v, d in graph.edges(data=True)}

    def grow(prefix: Nodes) -> Nodes:
        while True:
            path, seen = list(prefix), set(prefix)
            while path[-1] != target:
                free = [v for v in after[path[-1]] if v not in seen]
                if not free:
                    break
                path.append(random.choice(free))
                seen.add(path[-1])
            else:
                return path
            prefix = prefix[: max(1, len(prefix) - 1)]

    def mutate(path: Nodes) -> tuple[Nodes]:
        path[:] = grow(path[: random.randrange(1, len(path))])
        return (path,)

    toolbox = base.Toolbox()
    toolbox.register("mate", mate)
    toolbox.register("mutate", mutate)
    random.seed(seed)
    front = tools.ParetoFront()
    population: list[Any] = []
    offspring = [creator.PlainPath(grow([source])) for _ in range(100)]
    for _ in range(ngen + 1):
        for path in offspring:
            path.fitness.values = tuple(map(sum, zip(*(costs[e] for e in pairwise(path)))))
        front.update(offspring)
        population = getattr(tools, select)(population + offspring, 100)
        offspring = algorithms.varAnd(tools.selTournament(population, 100, 2), toolbox, 0.2, 1.0)
    return [path.fitness.values for path in front]
