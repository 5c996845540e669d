"""How long a user waits: for the import, for a first solve, and past a time limit."""

from __future__ import annotations

import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import networkx as nx

import deap_networks as dn

from .harness import at_most, in_fresh_process, side_by_side
from .table import ROOT, Row

SMALL = {
    "paths": "paths.random_instance(seed=0)",
    "trees": "trees.seven_nodes()",
    "flows": "flows.random_instance(seed=0)",
    "multicast": "multicast.paper_instance(1)",
    "routing": "routing.random_instance(8, 6, 2, seed=0)",
}


def importing() -> Iterator[Row]:
    jobs = (partial(in_fresh_process, f"import {name}") for name in ("deap_networks", "networkx"))
    ours, theirs = side_by_side(*jobs, rounds=7)
    yield at_most("`import deap_networks` against `import networkx`", ours, theirs, 3)


def _solve_in_new_process(problem: str, cache: str) -> float:
    code = "import time, deap_networks as dn\nstart = time.perf_counter()\n"
    code += f"assert dn.solve(dn.problems.{problem}).proven\nprint(time.perf_counter() - start)"
    environment = os.environ | {"NUMBA_CACHE_DIR": cache, "DEAP_NETWORKS_QUIET": "1"}
    return float(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=environment))


def first_solve() -> Iterator[Row]:
    for name, problem in SMALL.items():
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (_solve_in_new_process(problem, cache) for _ in range(2))
        what = f"The first `dn.solve` of a small {name} problem: empty cache, then warm"
        yield Row(what, f"{cold:.1f} s, {warm:.1f} s", "10 s, 2 s", cold <= 10 and warm < 2)


def _hard_problems() -> dict[str, Any]:
    """One of each kind that no search finishes in a few seconds."""
    grid = nx.grid_2d_graph(60, 60)
    draw = random.Random(0).uniform
    for *_, link in grid.edges(data=True):
        link.update(
            {name: draw(1, 100) for name in ("a", "b", "cost", "delay")}, loss=draw(0, 0.01)
        )
    wide = {"links": lambda flow: len(flow.flows)}
    return {
        "paths": dn.PathProblem(grid, (0, 0), (59, 59), minimize=["a", "b", "cost", "delay"]),
        "trees": dn.TreeProblem(
            grid.subgraph(product(range(15), repeat=2)), minimize=["a", "b", "cost"]
        ),
        "capacitated trees": dn.problems.trees.random_instance(
            150, seed=0, root=1, subtree_capacity=30
        ),
        "flows": dn.problems.flows.random_instance(900, 6000, seed=0, extra_objectives=wide),
        "multicast": dn.MulticastProblem(grid, (5, 5), list(product((30, 50), repeat=2)), 3),
        "routing": dn.problems.routing.random_instance(calls=1500, seed=0),
    }


def time_limits() -> Iterator[Row]:
    for name, problem in _hard_problems().items():
        runs = [partial(dn.solve, problem, max_seconds=3, method=m) for m in ("auto", "evolve")]
        longest = max(side_by_side(run, rounds=1)[0] for run in runs)
        what = f"`dn.solve(max_seconds=3)` on a hard case of {name}, the slower of auto and evolve"
        yield Row(what, f"{longest:.2f} s", "3.6 s", longest <= 3.6)


MEASURES = [importing, first_solve, time_limits]
