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

from ...algorithms.paes import one_plus_one
from ...problems.routing.ledger import measure_changes
from ...problems.routing.operators import mutate_choice, random_choices
from .plain import Run, new_toolbox, show


def dominates(first: Any, second: Any) -> bool:
    return first.fitness.dominates(second.fitness)


class GridArchive:
    """At most `size` non-dominated points, on a grid that halves their range `depth` times."""

    items: list[Any]

    def __init__(self, size: int, depth: int) -> None:
        self.size, self.parts, self.items = size, 2**depth, []

    def compare(self, one: Any) -> tuple[int, int]:
        above = sum(dominates(member, one) for member in self.items)
        return above, sum(dominates(one, member) for member in self.items)

    def crowding(self, others: list[Any]) -> list[int]:
        costs = np.array([one.fitness.values for one in self.items + others])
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


def _first(run: Any, mu: int, archive: GridArchive) -> list[Any]:
    archive.items = run.start(mu)
    return archive.items


def network() -> tuple[nx.Graph, list[tuple[int, ...]]]:
    """Put your own here. A call is (source, target, bandwidth, start, end), all whole numbers."""
    graph, rng = nx.petersen_graph(), random.Random(1)
    graph.update([(*e, {"capacity": 16, "cost": rng.randint(99, 999)}) for e in graph.edges])
    times = (sorted(rng.sample(range(7), 2)) for _ in range(40))
    return graph, [(*rng.sample(range(10), 2), rng.randint(1, 8), *window) for window in times]


def main(k: int = 5, target_utilisation: float = 0.5) -> Any:
    """List each call's options as one table, build the toolbox, and run."""
    graph, calls = network()
    number = {frozenset(edge): i for i, edge in enumerate(graph.edges)}
    routes: list[list[int]]
    table, routes, prices = [], [], []
    for source, target, width, start, end in calls:
        paths = list(islice(nx.shortest_simple_paths(graph, source, target, "cost"), k))
        table.append((start, end, width, len(routes), len(paths)))
        routes += [[number[frozenset(edge)] for edge in pairwise(path)] for path in paths]
        prices += [width * (end - start) * nx.path_weight(graph, path, "cost") for path in paths]
    limits = np.outer([c for *_, c in graph.edges(data="capacity")], [1, target_utilisation])
    links = np.cumsum([0, *map(len, routes)]), np.concatenate(routes)
    loads = np.zeros((len(limits), max(end for *_, end in calls)), int)
    model = (np.array(table), *links, prices, np.ones(loads.shape[1]), limits, 1)
    state = (np.full(len(calls), -1), loads, np.zeros(limits.shape))
    problem: Any = SimpleNamespace(counts=[row[4] for row in table])
    toolbox = new_toolbox((-1.0, -1.0, -1.0), lambda: random_choices(problem))
    toolbox.register("points", lambda genes: [measure_changes(model, state, np.array(genes))])
    toolbox.register("mutate", mutate_choice, problem=problem)
    random.seed(1)
    one_plus_one(run := Run(toolbox, ngen=1500), GridArchive(100, 5))  # type: ignore[arg-type]
    return show(run.front)
