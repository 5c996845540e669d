"""Off-line call routing by PAES, after Knowles and Corne.

A chromosome says which path each call takes. Evaluation moves only the calls that changed.
"""

from __future__ import annotations

import random
from itertools import islice, pairwise
from types import SimpleNamespace
from typing import Any

import networkx as nx
import numpy as np

from ...algorithms import paes
from ...problems.routing.ledger import measure_changes
from ...problems.routing.operators import mutate_choice, random_choices
from .plain import costs_of, new_toolbox, show


def dominates(first: Any, second: Any) -> bool:
    return first.fitness.dominates(second.fitness)


class GridArchive:
    """At most `size` non-dominated points, on a grid that halves their range `depth` times."""

    def __init__(self, size: int, depth: int, **_: Any) -> None:
        self.size, self.parts = size, 2**depth
        self.items: list[Any] = []

    def compare(self, one: Any) -> tuple[int, int]:
        return sum(dominates(m, one) for m in self.items), sum(
            dominates(one, m) for m in self.items
        )

    def crowding(self, others: list[Any]) -> list[int]:
        costs = costs_of(self.items + others)
        shares = (costs - costs.min(axis=0)) / np.ptp(costs, axis=0).clip(1e-300)
        cells = (shares * self.parts).astype(int).clip(max=self.parts - 1).tolist()
        return [cells[: len(self.items)].count(cell) for cell in cells[len(self.items) :]]

    def add(self, one: Any, force: bool = False) -> None:
        if not any(m.fitness == one.fitness or dominates(m, one) for m in self.items):
            self.items = [m for m in self.items if not dominates(one, m)]
            if len(self.items) == self.size:
                *counts, own = self.crowding([*self.items, one])
                if own < max(counts) or force:
                    del self.items[counts.index(max(counts))]
            self.items = [*self.items, one][: self.size]

    def update(self, population: list[Any]) -> None:
        for one in population:
            self.add(one)


def network() -> tuple[nx.Graph, list[tuple[int, ...]]]:
    """Put your own here. A call is (source, target, bandwidth, start, end), all whole numbers."""
    graph, rng = nx.petersen_graph(), random.Random(1)
    graph.add_edges_from(
        [(*e, {"capacity": 16, "cost": rng.randint(99, 999)}) for e in graph.edges]
    )
    times = (sorted(rng.sample(range(7), 2)) for _ in range(40))
    return graph, [(*rng.sample(range(10), 2), rng.randint(1, 8), *window) for window in times]


def main(k: int = 5, target_utilisation: float = 0.5) -> Any:
    """List each call's options as one table, build the toolbox, and run."""
    graph, calls = network()
    number = {frozenset(edge): i for i, edge in enumerate(graph.edges)}
    routes: list[list[int]] = []
    table, prices = [], []
    for source, target, width, start, end in calls:
        paths = list(islice(nx.shortest_simple_paths(graph, source, target, "cost"), k))
        table.append((start, end, width, len(routes), len(paths)))
        routes += [[number[frozenset(edge)] for edge in pairwise(path)] for path in paths]
        prices += [width * (end - start) * nx.path_weight(graph, path, "cost") for path in paths]
    limits = np.outer([c for *_, c in graph.edges(data="capacity")], [1, target_utilisation])
    links, steps = (
        (np.cumsum([0, *map(len, routes)]), np.concatenate(routes)),
        max(c[4] for c in calls),
    )
    model = (np.array(table), *links, prices, np.ones(steps), limits, 1)
    state = (np.full(len(calls), -1), np.zeros((len(limits), steps), int), np.zeros(limits.shape))
    problem: Any = SimpleNamespace(counts=[row[4] for row in table])
    toolbox = new_toolbox((-1.0, -1.0, -1.0), lambda: random_choices(problem))
    toolbox.register("points", lambda genes: [measure_changes(model, state, np.array(genes))])
    toolbox.register("mutate", mutate_choice, problem=problem)
    random.seed(1)
    return show(paes(toolbox, ngen=1500))
