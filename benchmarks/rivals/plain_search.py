"""Exact three-objective shortest paths in careful plain Python (lazy NAMOA*dr)."""

from __future__ import annotations

import heapq
from bisect import bisect_left, bisect_right
from typing import Any

import networkx as nx


def front(graph: nx.DiGraph, source: Any, target: Any, keys: str = "abc") -> list[Any]:
    """The efficient points."""
    back = graph.reverse(copy=False)
    bounds = [nx.single_source_dijkstra_path_length(back, target, weight=k) for k in keys]
    left = {v: tuple(b[v] for b in bounds) for v in bounds[0]}
    after = {
        u: [(v, *(d[k] for k in keys)) for _, v, d in graph.out_edges(u, data=True) if v in left]
        for u in left
    }
    seconds: dict[Any, list[float]] = {v: [] for v in left}
    thirds: dict[Any, list[float]] = {v: [] for v in left}

    def dominated(v: Any, b: float, c: float) -> Any:
        i = bisect_right(seconds[v], b)
        return i and thirds[v][i - 1] <= c

    heap, points = [(*left[source], source)], []
    while heap:
        a, b, c, u = heapq.heappop(heap)
        if dominated(u, b, c) or dominated(target, b, c):
            continue
        i = j = bisect_left(seconds[u], b)
        while j < len(thirds[u]) and thirds[u][j] >= c:
            j += 1
        seconds[u][i:j], thirds[u][i:j] = [b], [c]
        if u == target:
            points.append((a, b, c))
            continue
        x, y, z = left[u]
        a, b, c = a - x, b - y, c - z
        for v, p, q, r in after[u]:
            x, y, z = left[v]
            y, z = y + b + q, z + c + r
            if not (dominated(v, y, z) or dominated(target, y, z)):
                heapq.heappush(heap, (x + a + p, y, z, v))
    return points
