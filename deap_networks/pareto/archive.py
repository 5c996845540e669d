"""An unbounded archive of non-dominated individuals."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from operator import eq
from typing import Any

import numpy as np
from deap import tools

from .compiled import kernel, subkernel
from .dominance import costs_of, slack, violation_of


@subkernel
def is_covered(held: np.ndarray, size: int, point: np.ndarray) -> bool:
    """Some held row is nowhere worse than `point`. The rows are in dictionary order."""
    low, high = 0, size
    while low < high:
        middle = (low + high) // 2
        if held[middle, 0] <= point[0] + slack(point[0]):
            low = middle + 1
        else:
            high = middle
    width = len(point)
    for i in range(low - 1, -1, -1):
        k = 1
        while k < width and held[i, k] <= point[k] + slack(point[k]):
            k += 1
        if k == width:
            return True
        if width == 2:
            break
    return False


@kernel
def _uncovered(held: np.ndarray, size: int, costs: np.ndarray) -> np.ndarray:
    news = np.empty(len(costs), np.int64)
    count = 0
    for i in range(len(costs)):
        if not is_covered(held, size, costs[i]):
            news[count] = i
            count += 1
    return news[:count]


@kernel
def _place(held: np.ndarray, size: int, point: np.ndarray) -> tuple[int, np.ndarray]:
    """Where `point` belongs (-1 if it is covered), and the rows that it dominates, last first."""
    beaten = np.empty(size, np.int64)
    if is_covered(held, size, point):
        return -1, beaten[:0]
    width, position, count = len(point), 0, 0
    for i in range(size - 1, -1, -1):
        if point[0] > held[i, 0] + slack(held[i, 0]):
            position += i + 1
            break
        k = 1
        while k < width and point[k] <= held[i, k] + slack(held[i, k]):
            k += 1
        if k == width:
            beaten[count] = i
            count += 1
            continue
        k = 0
        while k < width - 1 and held[i, k] == point[k]:
            k += 1
        position += 1 if held[i, k] < point[k] else 0
    return position, beaten[:count]


class ParetoArchive(tools.ParetoFront):
    """A fast DEAP ``ParetoFront`` that keeps one individual a point.

    Points that differ only by rounding are one point, and the first individual to reach it stays.
    A non-finite objective is an error. Members are copies, sorted best first as in DEAP.

    Parameters
    ----------
    similar
        Accepted as in DEAP, and unused: equal points decide.
    clone
        How to copy an individual that enters.
    """

    def __init__(
        self, similar: Callable[[Any, Any], bool] = eq, *, clone: Callable[[Any], Any] = deepcopy
    ) -> None:
        self.maxsize = None
        self.similar = similar
        self.items: list[Any] = []
        self._clone = clone
        self._held = np.empty((0, 0))

    @property
    def keys(self) -> list[Any]:
        """The members' fitnesses, worst first."""
        return [member.fitness for member in reversed(self.items)]

    def update(self, population: Iterable[Any]) -> None:
        """Take in each feasible individual that no member dominates or equals."""
        feasible = [individual for individual in population if violation_of(individual) <= 0]
        self.offer(costs_of(feasible), feasible.__getitem__)

    def covers(self, wvalues: Sequence[float]) -> bool:
        """Whether a member dominates or equals the point with these weighted values."""
        point = np.array([-value for value in wvalues])
        return bool(self.items) and is_covered(self._held, len(self.items), point)

    def offer(self, costs: np.ndarray, individual_at: Callable[[int], Any]) -> Sequence[int]:
        """Offer rows of `costs`, and return those that entered.

        ``individual_at(row)`` is asked only for a row that enters.
        """
        if len(costs) == 0:
            return ()
        if not self.items:
            self._held = np.empty((64, costs.shape[1]))
        rows = _uncovered(self._held, len(self.items), costs).tolist()
        return [row for row in rows if self._admit(costs[row], row, individual_at)]

    def _admit(self, point: np.ndarray, row: int, individual_at: Callable[[int], Any]) -> bool:
        position, beaten = _place(self._held, len(self.items), point)
        if position < 0:
            return False
        member = self._clone(individual_at(row))
        for index in beaten.tolist():
            self.remove(index)
        size = len(self.items)
        if size == len(self._held):
            self._held = np.concatenate([self._held, self._held])
        self._held[position + 1 : size + 1] = self._held[position:size]
        self._held[position] = point
        self.items.insert(position, member)
        return True

    def insert(self, item: Any) -> None:
        """Offer one individual. Unlike in DEAP, dominance is checked here too."""
        self.update([item])

    def remove(self, index: int) -> None:
        """Drop the member at `index`."""
        size = len(self.items)
        del self.items[index]
        index %= size
        self._held[index : size - 1] = self._held[index + 1 : size]

    def clear(self) -> None:
        """Drop every member."""
        self.items.clear()
