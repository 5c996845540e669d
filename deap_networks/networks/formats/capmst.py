"""OR-Library's capacitated spanning trees: a count of terminals, then a matrix of costs."""

from __future__ import annotations

from itertools import combinations
from pathlib import Path

import networkx as nx

from ...errors import InputError
from ..building import graph_of
from .words import check_promise, figures


def read(text: str, path: Path) -> nx.Graph:
    """A complete graph on nodes from 1, from the upper half. The last node is the ``root``."""
    count, *cells = figures(text.split(), str(path), 1)
    size = count + 1
    check_promise(path, size, size * count // 2)
    if len(cells) != size * size:
        raise InputError(
            f"{path} starts with {count}, so as a capmst file it needs {size * size:,} costs, but "
            f"it has {len(cells):,}; if it is an edge list, remove that first line"
        )
    pairs = combinations(range(size), 2)
    graph = graph_of([(u + 1, v + 1, {"cost": cells[u * size + v]}) for u, v in pairs], False)
    graph.graph["root"] = size
    return graph
