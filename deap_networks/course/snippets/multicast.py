"""Network-coded multicast by MOEA/D with the all-population rule, after Wang, Xing and others.

A chromosome has a bit for each turn from a link into a merging node to a link out of it.
"""

from __future__ import annotations

import random
from types import SimpleNamespace
from typing import Any

import networkx as nx
import numpy as np

from ...algorithms import moead
from ...problems.multicast.link_states import disjoint_paths
from ...problems.multicast.operators import feasible_states, mutate_flip
from ...problems.variation import cross_one_point
from .plain import new_toolbox, show


def spread_weights(width: int, count: int) -> np.ndarray:
    return np.linspace((0, 1), (1, 0), count)


def _untangle(twin: Any, chains: Any) -> None:
    """A directed network has no link that two paths could cross both ways."""


def network() -> nx.DiGraph:
    """Put your own here: nodes numbered from 0, and a delay and a loss on each unit link."""
    draw, pairs = random.Random(1).uniform, [(u, u + k) for u in range(9) for k in (1, 2, 3)]
    return nx.DiGraph([(*e, {"delay": draw(2, 10), "loss": draw(1e-5, 5e-5)}) for e in pairs])


def main(source: int = 0, receivers: tuple[int, ...] = (9, 10), rate: int = 2) -> Any:
    """List the turns, build the toolbox, and run. A risk is -log(1 - loss), so that risks add."""
    graph = network()
    tail, head = np.array(sorted(graph.edges)).T
    values = np.array(
        [(graph.edges[e]["delay"], -np.log1p(-graph.edges[e]["loss"])) for e in zip(tail, head)]
    )
    into, onto = np.nonzero((head[:, None] == tail) & (tail != source))
    merging = (np.bincount(head)[head[into]] > 1) & ~np.isin(head[into], receivers)
    turns = (
        into.searchsorted(np.arange(len(head) + 1)),
        onto,
        np.where(merging, merging.cumsum() - 1, -1),
    )
    layout = (np.flatnonzero(tail == source), *turns, head, None, values)

    def measure(bits: list[int]) -> tuple[Any, int]:
        _, worst, missed = disjoint_paths(
            layout, np.array(bits), np.array(receivers), rate, len(graph)
        )
        point = [worst[:, 0].mean().item(), -np.expm1(-worst[:, 1]).mean().item()]
        return [1e12 + missed] * 2 if missed else point, missed

    code: Any = SimpleNamespace(size=merging.sum(), measure=measure)
    toolbox = new_toolbox((-1.0, -1.0), lambda: feasible_states(code))
    toolbox.register("points", lambda bits: [measure(bits)[0]])
    toolbox.register("mate", cross_one_point)
    toolbox.register("mutate", mutate_flip)
    random.seed(1)
    return show(moead(toolbox, mu=20, ngen=30))
