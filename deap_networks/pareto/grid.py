"""PAES's bounded archive, kept spread by an adaptive grid (Knowles and Corne, 1999)."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable
from copy import deepcopy
from typing import Any

import numpy as np

from ..errors import InputError, check_count
from .archive import ParetoArchive
from .compiled import kernel, subkernel
from .dominance import costs_of, slack, violation_of


class GridArchive(ParetoArchive):
    """A DEAP ``ParetoFront`` of at most `size` points.

    The members' range is halved `depth` times in each objective, so the grid moves with them.
    When the archive is full, a newcomer from a less crowded cell replaces a member of the most
    crowded one. The best member in each objective stays if another can go instead.

    >>> from deap_networks.problems import functions
    >>> toolbox, archive = functions.toolbox("F2"), GridArchive(size=5)
    >>> population = toolbox.population(500)
    >>> for individual in population:
    ...     individual.fitness.values = toolbox.evaluate(individual)
    >>> archive.update(population)
    >>> len(archive)
    5
    """

    def __init__(
        self, size: int = 100, depth: int = 5, *, clone: Callable[[Any], Any] = deepcopy
    ) -> None:
        super().__init__(clone=clone)
        self.size, self.depth = check_count("size", size), check_count("depth", depth, 0)
        if self.depth > 30:
            raise InputError(f"depth must be at most 30, not {depth}")

    def update(self, population: Iterable[Any]) -> None:
        """Offer the individuals one by one."""
        for individual in population:
            self.add(individual)

    def add(self, individual: Any, force: bool = False) -> bool:
        """Offer one individual, and say whether it entered. `force` lets it into any cell."""
        if violation_of(individual) > 0:
            return False
        point = costs_of([individual])
        if len(self.items) >= self.size and self.compare(individual)[1] == 0:
            if self.covers(individual.fitness.wvalues):
                return False
            costs = np.vstack([self._held[: len(self.items)], point])
            counts = _cell_counts(costs, len(self.items), self.depth, 0)
            if counts[-1] >= counts[:-1].max() and not force:
                return False
            crowded = np.flatnonzero(counts[:-1] == counts[:-1].max()).tolist()
            ends = costs.argmin(axis=0).tolist()
            self.remove(random.choice([i for i in crowded if i not in ends] or crowded))
        return bool(self.offer(point, lambda _: individual))

    def compare(self, individual: Any) -> tuple[int, int]:
        """How many members dominate the individual, and how many it dominates."""
        if not self.items:
            return 0, 0
        return _compare(self._held, len(self.items), np.array(individual.fitness.wvalues))

    def crowding(self, individuals: Iterable[Any]) -> list[int]:
        """How many members share each individual's cell, on a grid that spans those too."""
        others, size = costs_of(list(individuals)), len(self.items)
        if size == 0 or len(others) == 0:
            return [0] * len(others)
        costs = np.concatenate([self._held[:size], others])
        return _cell_counts(costs, size, self.depth, size).tolist()


@subkernel
def _compare(held: np.ndarray, size: int, wvalues: np.ndarray) -> tuple[int, int]:
    above = below = 0
    for i in range(size):
        better = worse = False
        for k in range(len(wvalues)):
            gap, margin = held[i, k] + wvalues[k], slack(wvalues[k])
            better, worse = better or gap < -margin, worse or gap > margin
        above += 1 if better and not worse else 0
        below += 1 if worse and not better else 0
    return above, below


@kernel
def _cell_counts(costs: np.ndarray, members: int, depth: int, start: int) -> np.ndarray:
    """For each row from `start` on, how many of the first `members` rows lie in its cell."""
    cells, parts = np.zeros(costs.shape, np.int64), 2**depth
    for k in range(costs.shape[1]):
        low, high = costs[:, k].min(), costs[:, k].max()
        for i in range(len(costs) if high > low else 0):
            cells[i, k] = min(int((costs[i, k] - low) / (high - low) * parts), parts - 1)
    counts = np.zeros(len(costs) - start, np.int64)
    for i in range(start, len(costs)):
        for j in range(members):
            k = 0
            while k < costs.shape[1] and cells[i, k] == cells[j, k]:
                k += 1
            counts[i - start] += 1 if k == costs.shape[1] else 0
    return counts
