"""Proven fronts of small routing problems, and proven bounds for large ones."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import check_probability
from ...pareto import Front
from ...pareto.budget import Deadline
from ...pareto.corners import split_corners
from ...pareto.dominance import TOLERANCE
from ...pareto.weighting import check_weights
from ..base import check_kind, exact_facts
from . import enumeration
from .ledger import Ledger
from .problem import RoutingProblem
from .programme import Programme
from .routing import Routing


class Bound(NamedTuple):
    """No routing has a weighted sum below `lower`. That of `routing` is `upper`."""

    lower: float
    upper: float
    routing: Routing


def _ledger(problem: RoutingProblem) -> Ledger:
    check_kind(problem, RoutingProblem)
    problem.refuse_customised()
    return Ledger(problem)


def _programme(ledger: Ledger) -> Programme:
    problem = ledger.problem
    volume = float(problem.bandwidths.mean() * problem.durations.mean())
    fallbacks = volume, float(problem.prices.max()) or 1.0, volume
    return Programme(problem, np.array([v or f for v, f in zip(ledger.cheapest, fallbacks)]))


def weighted_bound(
    problem: RoutingProblem,
    weights: Sequence[float],
    *,
    max_seconds: float | None = None,
    gap: float = 0.001,
) -> Bound:
    """Bound a weighted sum of overload, cost and excess, until the bounds are within `gap`."""
    deadline, blend = Deadline(max_seconds), np.array(check_weights(weights, 3), float)
    ledger = _ledger(problem)
    genes, lower, _ = _programme(ledger).solve(blend, deadline, check_probability("gap", gap))
    best = min(
        filter(None, [genes, [0] * len(problem.calls)]), key=lambda g: blend @ ledger.measure(g)
    )
    upper = float(blend @ ledger.measure(best))
    return Bound(min(max(lower, blend[1] * ledger.cheapest[1]), upper), upper, ledger.decode(best))


def exact_front(problem: RoutingProblem, *, max_seconds: float | None = None) -> Front:
    """Every efficient point, with one routing for each. This suits about ten calls.

    Up to ten million routings are simply all tried. Beyond that, each gap that the known points
    leave is one mixed-integer programme. Out of time, it returns what it has, unproven;
    `weighted_bound` then says how much better a front could be.
    """
    deadline, ledger = Deadline(max_seconds), _ledger(problem)
    few = math.prod(problem.counts) <= enumeration.MOST
    found, stop = (enumeration.enumerate_routings if few else _close_gaps)(ledger, deadline)
    solutions = [*map(ledger.decode, found)]
    return problem.front([*map(ledger.measure, found)], solutions, **exact_facts(stop))


def _close_gaps(ledger: Ledger, deadline: Deadline) -> tuple[list[list[int]], str]:
    problem, programme = ledger.problem, _programme(ledger)
    found, closed = [[0] * len(problem.calls)], np.empty((0, 3))
    margins, top = _margins(problem, programme.scales), np.full((1, 3), problem.penalty)
    corners, stop = split_corners(top, np.array([ledger.cheapest]), deadline), ""
    while corners is not None and not stop:
        settled = np.any(np.all(corners[:, None] <= closed, axis=2), axis=1)
        corners = corners[~settled & (corners > (0, ledger.cheapest[1], 0)).all(axis=1)]
        if len(corners) == 0:
            break
        corner = corners[0]
        limits = np.where(corner < problem.penalty, corner - margins, np.inf)
        genes, _, ended = programme.solve(1 / programme.scales, deadline, 0.0, limits)
        stop = "" if ended and not deadline.passed else "time"
        if genes is None:
            closed = np.vstack([closed, corner])
        elif (np.array(point := ledger.measure(genes)) < corner * (1 - TOLERANCE)).all():
            found.append(genes)
            corners = split_corners(corners, np.array([point]), deadline)
        else:  # HiGHS's tolerance let a known point, or a worse one, slip under the limits
            found.append(genes)
            programme.forbid(genes)
    return found, stop or ("time" if corners is None else "")


def _margins(problem: RoutingProblem, scales: np.ndarray) -> np.ndarray:
    """How far below a value the next possible one lies at least, halved; or else a hair."""
    capacities = problem.capacities[np.unique(problem.links)]
    time = _step(problem.durations)
    loads = [
        _step(np.r_[problem.bandwidths, share * capacities])
        for share in (1, problem.target_utilisation)
    ]
    steps = np.array([loads[0] * time, _step(problem.prices), loads[1] * time])
    return np.where(steps > 0, steps / 2, 1e-10 * scales)


def _step(values: np.ndarray) -> float:
    """The largest decimal of up to six places that divides every value, or 0."""
    scaled = values * 1e6
    if scaled.max() > 2**52 or (np.abs(scaled - scaled.round()) > 1e-14 * scaled).any():
        return 0.0
    return math.gcd(*scaled.round().astype(np.int64).tolist()) / 1e6


def exact_share(problem: RoutingProblem) -> float:
    """The share of ``dn.solve``'s time for exact search: none beyond 10^14 routings."""
    return 0.6 if sum(map(math.log10, problem.counts)) <= 14 else 0.0
