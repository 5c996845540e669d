"""What ``dn.solve`` adds to evolution for routing: annealing under many weightings."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable
from itertools import count
from typing import Any

import numpy as np

from ...pareto import Front, ParetoArchive
from ...pareto.budget import Deadline
from ...pareto.weighting import spread_weights
from ..individual import clone
from .ledger import Ledger
from .problem import RoutingProblem
from .reroute import scaled_weights, settle

EVOLUTION_SHARE = 0.2
HOT, COLD, STAGES = 0.1, 0.002, 20
"""The first and last heat, as shares of a call's mean weighted value."""
WEIGHTINGS = 45


def local_search(
    problem: RoutingProblem, seeds: Iterable[Any], deadline: Deadline, budget: float
) -> Front:
    """Cool the best routing for each weighting in turn, for longer on each round.

    One move for every call counts as one evaluation.
    """
    ledger, size, found = Ledger(problem), len(problem.calls), ParetoArchive(clone=clone)
    found.update(seeds)
    grid = spread_weights(3, WEIGHTINGS).tolist()
    for turn in count():
        sweeps = int(min(3 ** min(turn // WEIGHTINGS + 1, 5), 2e6 / size + 1))
        if deadline.passed or budget < sweeps * STAGES:
            break
        shares = [
            max(0.0, share + random.uniform(-0.06, 0.06)) for share in grid[turn % WEIGHTINGS]
        ]
        _cool(ledger, found, scaled_weights(ledger, shares), sweeps * size, deadline)
        budget -= sweeps * STAGES
    points = np.array([member.fitness.values for member in found]).reshape(-1, 3)
    return problem.front(points, [*map(ledger.decode, found)], method="annealing")


def _cool(
    ledger: Ledger, found: ParetoArchive, weights: np.ndarray, steps: int, deadline: Deadline
) -> None:
    a, b, c = weights.tolist()
    genes = max(found, key=lambda m: a * (w := m.fitness.wvalues)[0] + b * w[1] + c * w[2])
    typical = math.fsum(weights * genes.fitness.values) / len(genes)
    for heat in [*(typical * np.geomspace(HOT, COLD, STAGES - 1)).tolist(), 0.0]:
        if deadline.passed:
            return
        genes = ledger.problem.individual(settle(ledger, genes, weights, steps, heat))
        genes.fitness.values = ledger.measure(genes)
        found.update([genes])
