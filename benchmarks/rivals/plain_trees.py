"""MOHGA as a competent DEAP user would write it, with NetworkX's Prüfer decoder."""

from __future__ import annotations

import random
from typing import Any

import networkx as nx
from deap import algorithms, base, creator, tools

creator.create("PlainTreeFitness", base.Fitness, weights=(-1.0, -1.0))
creator.create("PlainVector", list, fitness=creator.PlainTreeFitness)


def mutate(vector: list[int]) -> tuple[list[int]]:
    vector[random.randrange(len(vector))] = random.randrange(len(vector) + 2)
    return (vector,)


def sample(fronts: list[list[Any]], k: int) -> list[Any]:
    wheel = [(one, 1 / (1 + rank)) for rank, front in enumerate(fronts) for one in front]
    step = sum(share for _, share in wheel) / k
    chosen, pointer = [], random.uniform(0, step)
    for one, share in wheel:
        while pointer < share:
            chosen.append(one)
            pointer += step
        pointer -= share
    random.shuffle(chosen)
    return chosen


def run(graph: nx.Graph, ngen: int, cxpb: float, mutpb: float, seed: int) -> list[Any]:
    """The points met by 100 individuals."""
    graph, n = nx.convert_node_labels_to_integers(graph), len(graph)
    costs = {(u, v): (d["cost"], d["delay"]) for u, v, d in graph.to_directed().edges(data=True)}

    def strangers(count: int) -> list[Any]:
        return [creator.PlainVector(random.choices(range(n), k=n - 2)) for _ in range(count)]

    def shifted(vector: list[int]) -> Any:
        return creator.PlainVector([random.choice(vector[1:]), *vector[1:]])

    toolbox = base.Toolbox()
    toolbox.register("mate", tools.cxOnePoint)
    toolbox.register("mutate", mutate)
    random.seed(seed)
    front, population = tools.ParetoFront(), strangers(100)
    for _ in range(ngen + 1):
        fresh = [vector for vector in population if not vector.fitness.valid]
        for vector in fresh:
            links = nx.from_prufer_sequence(vector).edges
            vector.fitness.values = tuple(map(sum, zip(*(costs[link] for link in links))))
        front.update(fresh)
        fronts = tools.sortLogNondominated(population, len(population))
        for members in fronts:
            tools.emo.assignCrowdingDist(members)
            members.sort(key=lambda one: -one.fitness.crowding_dist)
        best = list({one.fitness.values: one for row in fronts for one in row}.values())[:25]
        bred = algorithms.varAnd(sample(fronts, 25), toolbox, cxpb, mutpb)
        population = [*best, *map(shifted, best), *bred, *strangers(25)]
    return [vector.fitness.values for vector in front]
