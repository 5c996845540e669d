"""Trying every routing, which beats the programme while there are only millions."""

from __future__ import annotations

import math

import numpy as np

from ...pareto.archive import is_covered
from ...pareto.budget import Deadline
from ...pareto.compiled import kernel
from ...pareto.dominance import efficient
from .ledger import COUNT, Ledger, measure_changes

MOST = 10**7
BURST = 20_000


def enumerate_routings(ledger: Ledger, deadline: Deadline) -> tuple[list[list[int]], str]:
    """The genes of each efficient point, and "time" if that ran out first."""
    counts, points, numbers = ledger.problem.counts, np.empty((0, 3)), np.empty(0, np.int64)
    genes, news, total = np.zeros(len(counts), np.int64), np.empty((BURST, 4)), math.prod(counts)
    for start in range(0, total, BURST):
        end = min(start + BURST, total)
        count = _try(ledger.model, ledger.state, genes, points, news[: end - start])
        points = np.vstack([points, news[:count, :3]])
        keep = efficient(points)
        points, numbers = points[keep], np.r_[numbers, start + news[:count, 3].astype(int)][keep]
        if deadline.passed:
            break
    places = np.cumprod([1, *counts[:-1]])
    return (numbers[:, None] // places % counts).tolist(), "time" if end < total else ""


@kernel
def _try(model: tuple, state: tuple, genes: np.ndarray, front: np.ndarray, news: np.ndarray) -> int:
    """Step `genes` like an odometer. Note each point that `front` lacks, with its step."""
    count = 0
    for step in range(len(news)):
        row = news[count]
        row[0], row[1], row[2] = measure_changes(model, state, genes)
        row[3] = step
        count += 0 if is_covered(front, len(front), row[:3]) else 1
        for call in range(len(genes)):
            genes[call] = (genes[call] + 1) % model[0][call, COUNT]
            if genes[call]:
                break
    return count
