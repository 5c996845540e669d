"""How much of a reference front another front has found."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from . import indicators
from .dominance import efficient, snap
from .front import Front

CORNER = 1.1
EXACT_UP_TO = {5: 10_000, 6: 500, 7: 120, 8: 60, 9: 40}
"""In so many objectives, the most points whose hypervolume is exact. In more, that is 20."""


@dataclass(frozen=True)
class Grade:
    """A front's marks against a reference. The reference itself scores 1, 1 and 0."""

    found: float
    """The share of the reference's points that were hit."""
    hypervolume: float
    """The front's hypervolume over the reference's."""
    igd: float
    """The mean scaled distance from a reference point to the front."""
    estimated: bool = False
    """Whether `hypervolume` is an estimate, because a front was too large for the exact value."""

    def __repr__(self) -> str:
        how = " (estimated)" if self.estimated else ""
        return (
            f"found {self.found:.1%} of the points, "
            f"{self.hypervolume:.2%} of the hypervolume{how}, IGD {self.igd:.4f}"
        )


class Yardstick:
    """A reference front, with the one scale and the one corner that all grades against it use.

    `reference` may also be a `Result`, or plain points in the directions of `like`.
    """

    def __init__(self, reference: Any, like: Front | None = None) -> None:
        self.front = _as_front(reference, like)
        if len(self.front) == 0:
            raise InputError("the reference front is empty, so nothing can be graded against it")
        self.costs = self.front.grading_points() * self.front.signs
        self.ideal = self.costs.min(axis=0)
        spans, sizes = np.ptp(snap(self.costs), axis=0), np.abs(self.ideal)
        self.spans = np.where(spans > 0, spans, np.where(sizes > 0, sizes, 1.0))
        self.scaled = self.scale(self.costs)
        self._corner = np.full(len(self.ideal), CORNER)
        self._volumes: dict[bool, float] = {}

    def costs_of(self, front: Any) -> np.ndarray:
        """A front's points as costs, after a check that it has the reference's objectives."""
        front, reference = _as_front(front, self.front), self.front
        named = all(f.objectives[0] != "f1" for f in (front, reference))
        swapped = named and set(front.objectives) == set(reference.objectives)
        if front.maximize != reference.maximize or (
            swapped and front.objectives != reference.objectives
        ):
            raise InputError(
                f"the front has the objectives {', '.join(front.labels)}, but the reference has "
                f"{', '.join(reference.labels)}; grade against a front of the same problem"
            )
        return front.grading_points() * front.signs

    def scale(self, costs: np.ndarray) -> np.ndarray:
        """Map costs so that the reference runs from 0 to 1 in each objective."""
        return (costs - self.ideal) / self.spans

    def estimates(self, costs: np.ndarray) -> bool:
        """Whether these costs, or the reference, are too many for an exact hypervolume."""
        width = len(self.ideal)
        most = EXACT_UP_TO.get(width, 20) if 4 < width < 32 else np.inf
        return len(self.costs) > most or (len(costs) > most and len(efficient(costs)) > most)

    def hypervolume(self, costs: np.ndarray) -> float:
        """The hypervolume of `costs` over the reference's. If one is estimated, then both are."""
        estimate = self.estimates(costs)
        volume = indicators.estimate_hypervolume if estimate else indicators.hypervolume
        if estimate not in self._volumes:
            self._volumes[estimate] = volume(self.scaled, self._corner)
        return volume(self.scale(costs), self._corner) / self._volumes[estimate]

    def grade(self, front: Any) -> Grade:
        """Grade one front."""
        costs = self.costs_of(front)
        return Grade(
            indicators.found(costs, self.costs),
            self.hypervolume(costs),
            indicators.igd(self.scale(costs), self.scaled),
            self.estimates(costs),
        )


def _as_front(thing: Any, like: Front | None) -> Front:
    thing = getattr(thing, "front", thing)
    if isinstance(thing, Front):
        return thing
    if like is None:
        return Front(thing)
    return Front(thing, objectives=like.objectives, maximize=like.maximize)


def grade(front: Any, reference: Any) -> Grade:
    """Grade `front` against `reference`, usually the exact front.

    Objectives are scaled to the reference's range, and the hypervolume is measured up to 1.1 in
    each. An objective with no range is scaled by its own size, or by 1 if that is zero. Either
    argument may be a `Front`, a `Result` or plain points. Large fronts in five or more objectives
    get an estimate of the hypervolume, which is the same every time, and the grade says so.

    >>> exact = Front([(1, 4), (2, 2), (4, 1)])
    >>> grade(Front([(1, 4), (4, 1)]), exact)
    found 66.7% of the points, 32.09% of the hypervolume, IGD 0.2485
    """
    front = getattr(front, "front", front)
    return Yardstick(reference, front if isinstance(front, Front) else None).grade(front)
