"""The butterfly network, and random ones in the range of the paper's eight."""

import random
from typing import Any

import networkx as nx

from ...errors import InputError, check_count
from ...runtime.seeds import check_seed
from .problem import MulticastProblem

PAPER_SIZES = [
    *((20, 40, 5, 3), (20, 46, 5, 3), (30, 66, 6, 3), (30, 72, 6, 3)),
    *((40, 90, 9, 3), (40, 96, 9, 4), (50, 120, 8, 4), (60, 150, 10, 4)),
]
"""Nodes, links, receivers and rate of our eight instances."""
UNITS = {"delay": "ms", "loss": "share of packets"}


def butterfly(**options: Any) -> MulticastProblem:
    """The smallest network that needs coding: s sends two units to both y and z."""
    places = {
        "s": (0, 3),
        "a": (-1, 2.3),
        "b": (1, 2.3),
        "c": (0, 1.7),
        "d": (0, 0.7),
        "y": (-1, 0),
        "z": (1, 0),
    }
    graph = nx.DiGraph(units=UNITS)
    graph.add_nodes_from((node, {"pos": place}) for node, place in places.items())
    links = ["sa", "sb", "ay", "bz", "ac", "bc", "cd", "dy", "dz"]
    graph.add_edges_from(map(tuple, links), delay=2, loss=1e-5)
    return MulticastProblem(graph, "s", ["y", "z"], 2, **options)


def random_instance(
    nodes: int = 30,
    links: int | None = None,
    receivers: int = 6,
    rate: int = 3,
    *,
    seed: int | None = None,
    **options: Any,
) -> MulticastProblem:
    """A network without cycles from node 1 to its last nodes, with the paper's delays and losses.

    The inner nodes form `rate` separate trees, each with a link to every receiver, so the rate can
    be met. Random links then bring the count to `links`, by default 2.4 a node. Delays run from 2
    to 10 ms and losses from 1e-5 to 5e-5. `options` go to `MulticastProblem`.

    >>> random_instance(60, 150, 10, 4, seed=1)
    <MulticastProblem: 1 to 10 receivers at rate 4, 60 nodes, 150 links; min delay, min loss>
    """
    receivers, rate = check_count("receivers", receivers), check_count("rate", rate)
    nodes, rng = check_count("nodes", nodes, receivers + rate + 1), random.Random(check_seed(seed))
    inner, ends = range(2, nodes - receivers + 1), range(nodes - receivers + 1, nodes + 1)
    pairs = set()
    for k in range(rate):
        tree = inner[k::rate]
        pairs |= {(rng.choice(tree[:i][-4:] or [1]), node) for i, node in enumerate(tree)}
        pairs |= {(rng.choice(tree[len(tree) // 3 :]), end) for end in ends}
    spare = sorted(
        {(u, v) for u in [1, *inner] for v in range(u + 1, nodes + 1) if u > 1 or v in inner}
        - pairs
    )
    least, most = len(pairs), len(pairs) + len(spare)
    count = (
        min(max(round(2.4 * nodes), least), most) if links is None else check_count("links", links)
    )
    if not least <= count <= most:
        raise InputError(f"this size takes {least} to {most} links, not {links}")
    graph = nx.DiGraph(units=UNITS)
    graph.add_nodes_from(range(1, nodes + 1))
    for u, v in sorted([*pairs, *rng.sample(spare, count - least)]):
        graph.add_edge(
            u, v, delay=round(rng.uniform(2, 10), 2), loss=round(rng.uniform(1e-5, 5e-5), 7)
        )
    layers = [sorted({*layer} - {*ends}) for layer in nx.topological_generations(graph)]
    layers = [layer for layer in [*layers, list(ends)] if layer]
    for x, layer in enumerate(layers):
        for y, node in enumerate(layer):
            graph.nodes[node]["pos"] = (
                1.4 * x / len(layers),
                (y + 0.3 + 0.4 * (x % 2)) / len(layer),
            )
    return MulticastProblem(graph, 1, ends, rate, **options)


def paper_instance(number: int, **options: Any) -> MulticastProblem:
    """Our stand-in for the paper's Rnd-1 to Rnd-8, which it does not print."""
    if check_count("number", number) > len(PAPER_SIZES):
        raise InputError(f"the instances are numbered 1 to {len(PAPER_SIZES)}, not {number}")
    return random_instance(*PAPER_SIZES[number - 1], seed=number, **options)
