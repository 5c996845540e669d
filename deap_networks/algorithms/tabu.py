"""Tabu search on a weighted sum."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import Any, Unpack

from ..errors import check_count
from ..pareto.weighting import weighted_key
from .options import Options
from .result import Result
from .run import Run


def tabu(
    toolbox: Any,
    *,
    mu: int = 1,
    weights: Sequence[float] | None = None,
    lambda_: int = 30,
    tenure: int = 7,
    **options: Unpack[Options],
) -> Result:
    """Start from the best of `mu`, and always move to the best of `lambda_` mutants.

    A mutant is tabu if it gives a gene back a value that it lost in the last `tenure` moves,
    unless it is the best yet. `weights` are as in `hill_climbing`. The 20,000 evaluations are
    Knowles and Corne's, who give no other setting. ``toolbox.select`` is ignored.
    """
    lambda_ = check_count("lambda_", lambda_)
    lost: deque[list[tuple[int, Any]]] = deque(maxlen=check_count("tenure", tenure, 0))
    with Run(toolbox, {"max_evals": 20_000}, ["mutate"], **options) as run:
        first = run.start(mu)
        cost = weighted_key(weights, first[0])
        current = best = min(first, key=cost)
        while run.next_generation([current] if run.generation >= 0 else first):
            mutants = run.mutants([current] * lambda_)
            for mutant in sorted(mutants, key=cost):
                changed = [i for i, (old, new) in enumerate(zip(current, mutant)) if old != new]
                undoes = any((i, mutant[i]) in move for move in lost for i in changed)
                if cost(mutant) < cost(best) or not undoes:
                    lost.append([(i, current[i]) for i in changed])
                    current, best = mutant, min(best, mutant, key=cost)
                    break
    return run.result()
