"""PAES on call routing as a competent DEAP user would write it, with full evaluation."""

from __future__ import annotations

import copy
import random
from collections import Counter
from itertools import islice, pairwise
from typing import Any

import networkx as nx
from deap import base, creator

creator.create("PlainRoutingFitness", base.Fitness, weights=(-1.0, -1.0, -1.0))
creator.create("PlainRouting", list, fitness=creator.PlainRoutingFitness)


def cells(members: list[Any]) -> list[tuple[int, ...]]:
    points = [member.fitness.values for member in members]
    ranges = [(min(column), max(column) - min(column) or 1) for column in zip(*points)]
    return [
        tuple(min(31, int(32 * (v - low) / span)) for v, (low, span) in zip(p, ranges))
        for p in points
    ]


def step(current: Any, mutant: Any, archive: list[Any]) -> Any:
    if any(other.fitness.dominates(mutant.fitness) for other in [current, *archive]):
        return current
    kept = [member for member in archive if not mutant.fitness.dominates(member.fitness)]
    better = len(kept) < len(archive) or mutant.fitness.dominates(current.fitness)
    archive[:] = kept
    *places, new, old = cells([*archive, mutant, current])
    counts = Counter(places)
    if all(member.fitness != mutant.fitness for member in archive):
        if len(archive) >= 100 and (better or counts[new] < max(counts.values())):
            del archive[places.index(counts.most_common(1)[0][0])]
        if len(archive) < 100:
            archive.append(mutant)
            counts[new] += 1
    return mutant if better or counts[new] < counts[old] else current


def run(graph: nx.Graph, calls: list[Any], max_evals: int, seed: int) -> list[Any]:
    """The archive's points. Times are whole steps."""
    number = {frozenset(edge): i for i, edge in enumerate(graph.edges)}
    capacity, price = ([v for *_, v in graph.edges(data=name)] for name in ("capacity", "cost"))
    steps, choices = int(max(call.end for call in calls)), []
    for source, target, width, start, end in calls:
        paths = islice(nx.shortest_simple_paths(graph, source, target, "cost"), 5)
        routes = [[number[frozenset(edge)] for edge in pairwise(path)] for path in paths]
        window = range(int(start), int(end))
        choices.append(
            [(r, width, window, width * len(window) * sum(price[i] for i in r)) for r in routes]
        )

    def evaluate(genes: list[int]) -> tuple[float, float, float]:
        loads, cost = [[0.0] * steps for _ in capacity], 0.0
        for options, gene in zip(choices, genes):
            route, width, window, fee = options[gene]
            cost += fee
            for link in route:
                for t in window:
                    loads[link][t] += width
        overload = sum(x - b for row, b in zip(loads, capacity) for x in row if x > b)
        return (
            overload,
            cost,
            sum(x - b / 2 for row, b in zip(loads, capacity) for x in row if x > b / 2),
        )

    random.seed(seed)
    current = creator.PlainRouting(int(random.expovariate(1)) % len(c) for c in choices)
    current.fitness.values = evaluate(current)
    archive = [current]
    for _ in range(max_evals - 1):
        mutant, call = copy.deepcopy(current), random.randrange(len(calls))
        choice = int(random.expovariate(1)) % max(1, len(choices[call]) - 1)
        mutant[call] = min(choice + (choice >= mutant[call]), len(choices[call]) - 1)
        mutant.fitness.values = evaluate(mutant)
        current = step(current, mutant, archive)
    return [member.fitness.values for member in archive]
