"""How long a user waits: for the import, and for a first solve with and without the cache."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from functools import partial

from .harness import Row, in_fresh_process, side_by_side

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
    measured = f"{ours / theirs:.2f} times ({ours:.2f} s against {theirs:.2f} s)"
    yield Row(
        "`import deap_networks` against `import networkx`",
        measured,
        "at most 3 times",
        ours <= 3 * theirs,
    )


def first_solve() -> Iterator[Row]:
    for name, problem in SMALL.items():
        with tempfile.TemporaryDirectory() as cache:
            code = f"import os\nos.environ.update(NUMBA_CACHE_DIR={cache!r}, DEAP_NETWORKS_QUIET='1')\n"
            code += f"import deap_networks as dn\nassert dn.solve(dn.problems.{problem}).proven"
            cold, warm = (in_fresh_process(code)[0] for _ in range(2))
        what = f"A new process that solves a small {name} problem: empty cache, then warm"
        yield Row(what, f"{cold:.1f} s, {warm:.1f} s", "10 s, 2 s", cold <= 10 and warm < 2)


MEASURES = [importing, first_solve]
