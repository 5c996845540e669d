"""Quality indicators on plain arrays, one row a point and every column minimised.

Nothing is scaled here. `deap_networks.grade` and the studies scale to the reference first.
"""

import math
from typing import Any

import moocore
import numpy as np

from ..errors import InputError, check_choice
from ..runtime.compiled import kernel
from .dominance import pareto_ranks, snap


def _array(points: Any) -> np.ndarray:
    """Points as an array. A front will do, if all its objectives are minimised."""
    if any(getattr(points, "maximize", ())):
        raise InputError("indicators minimise, and this front maximises; use dn.grade, or negate")
    try:
        return np.ascontiguousarray(getattr(points, "points", points), dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"expected rows of numbers, one a point, not {points!r:.60}") from None


def _rows(points: Any, width: int) -> np.ndarray:
    array = _array(points)
    if array.size == 0:
        return array.reshape(0, width)
    if array.ndim != 2 or array.shape[1] != width:
        raise InputError(f"expected points of {width} objectives, not the shape {array.shape}")
    if not np.isfinite(array).all():
        raise InputError("an indicator needs finite points, and these hold NaN or infinity")
    return array


def _pair(points: Any, reference: Any) -> tuple[np.ndarray, np.ndarray]:
    reference = _array(reference)
    if reference.ndim != 2 or len(reference) == 0:
        raise InputError("the reference must hold at least one point, one row a point")
    width = np.shape(reference)[1]
    points, reference = _rows(points, width), _rows(reference, width)
    if width == 1:  # moocore wants two objectives; a constant one changes no distance
        return np.pad(points, ((0, 0), (0, 1))), np.pad(reference, ((0, 0), (0, 1)))
    return points, reference


@kernel
def _nearest(points: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Each point's distance to the nearest target."""
    distances = np.empty(len(points))
    for i in range(len(points)):
        least = np.inf
        for j in range(len(targets)):
            square = 0.0
            for k in range(points.shape[1]):
                square += (points[i, k] - targets[j, k]) ** 2
            least = min(least, square)
        distances[i] = math.sqrt(least)
    return distances


def hypervolume(points: Any, corner: Any) -> float:
    """The volume that the points dominate, up to the reference point `corner`. More is better.

    >>> hypervolume([(1, 3), (2, 1)], (4, 4))
    7.0
    """
    corner = np.asarray(corner, dtype=float)
    points = _rows(points, len(corner))
    points = points[(points < corner).all(axis=1)]
    if len(points) == 0:
        return 0.0
    if len(corner) == 1:
        return float(corner[0] - points.min())
    return float(moocore.hypervolume(points, ref=corner))


def estimate_hypervolume(points: Any, corner: Any) -> float:
    """An estimate of `hypervolume` that is quick in any width, and the same every time.

    It measures along fixed rays from the corner. From eight objectives on, rays miss the far tips
    of boxes that overlap little, so such boxes are sampled from within instead.

    >>> round(estimate_hypervolume([(1, 3), (2, 1)], (4, 4)), 3)
    7.0
    """
    corner = np.asarray(corner, dtype=float)
    points = _rows(points, len(corner))
    points = points[(points < corner).all(axis=1)]
    if len(points) < 2 or len(corner) == 1:
        return hypervolume(points, corner)
    volume = float(moocore.hv_approx(points, ref=corner, nsamples=2**17, method="Rphi-FWE+"))
    if len(corner) >= 8:
        sides = corner - np.unique(moocore.filter_dominated(points), axis=0)
        if sides.prod(axis=1).sum() < 30 * volume:
            return _union_of_boxes(sides)
    return volume


def _union_of_boxes(sides: np.ndarray, samples: int = 2**17) -> float:
    """Karp and Luby's estimate: a sample from a box counts 1/k if k boxes hold it."""
    from scipy.stats import qmc

    volumes = sides.prod(axis=1)
    counts = np.ceil(samples * volumes / volumes.sum()).astype(int).clip(1)
    box = np.arange(len(sides)).repeat(counts)
    unit = qmc.Sobol(sides.shape[1], scramble=False).fast_forward(1).random(len(box))
    holders = _holders(unit * sides[box], np.ascontiguousarray(sides.T))
    return float(((volumes / counts)[box] / holders).sum())


@kernel
def _holders(places: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """How many boxes hold each place. `sides` has one column a box."""
    counts, held = np.empty(len(places), np.int64), np.empty(sides.shape[1], np.int64)
    for i in range(len(places)):
        held[:] = 1
        for k in range(len(sides)):
            value, limits = places[i, k], sides[k]
            for j in range(len(held)):
                held[j] &= value <= limits[j]
        counts[i] = held.sum()
    return counts


def gd(points: Any, reference: Any, *, form: str = "mean") -> float:
    """Generational distance: how far the points lie from the reference. Less is better.

    `form` is ``"mean"`` (the mean distance), ``"van-veldhuizen"`` (the root of the summed
    squares, over the count) or ``"wang-xing"`` (the root of the mean distance, as they print it).
    """
    check_choice("form", form, ["mean", "van-veldhuizen", "wang-xing"])
    points, reference = _pair(points, reference)
    if len(points) == 0:
        return math.inf
    distances = _nearest(points, reference)
    if form == "van-veldhuizen":
        return math.sqrt((distances**2).sum()) / len(points)
    return math.sqrt(distances.mean()) if form == "wang-xing" else float(distances.mean())


def igd(points: Any, reference: Any) -> float:
    """Inverted generational distance: the mean distance from the reference to the points."""
    points, reference = _pair(points, reference)
    return float(moocore.igd(points, ref=reference)) if len(points) else math.inf


def d1r(points: Any, reference: Any) -> float:
    """Gen and Lin's D1R. It is `igd`, given points in their own units and not scaled ones."""
    return igd(points, reference)


def igd_plus(points: Any, reference: Any) -> float:
    """IGD that counts only the objectives in which a point is worse (Ishibuchi and others)."""
    points, reference = _pair(points, reference)
    return float(moocore.igd_plus(points, ref=reference)) if len(points) else math.inf


def epsilon(points: Any, reference: Any) -> float:
    """The least amount to take off every objective so that the points cover the reference."""
    single = np.ndim(reference) == 2 and np.shape(reference)[1] == 1
    points, reference = _pair(points, reference)
    if len(points) == 0:
        return math.inf
    if single:
        return float(points[:, 0].min() - reference[:, 0].min())
    return float(moocore.epsilon_additive(points, ref=reference))


def maximum_spread(points: Any, reference: Any) -> float:
    """The share of the reference's range that the points span, from 0 to 1.

    It is the root mean square over the objectives (Goh and Tan's form). An objective in which
    the reference has no range counts as spanned if the points' range reaches its value.
    """
    width = np.shape(reference)[-1]
    points, reference = (rows[:, :width] for rows in _pair(points, reference))
    if len(points) == 0:
        return 0.0
    both = snap(np.vstack([points, reference]))
    points, reference = both[: len(points)], both[len(points) :]
    overlap = np.minimum(points.max(0), reference.max(0))
    overlap -= np.maximum(points.min(0), reference.min(0))
    spans = np.ptp(reference, axis=0)
    shares = np.where(spans > 0, overlap.clip(0) / np.where(spans > 0, spans, 1), overlap >= 0)
    return math.sqrt((shares**2).mean())


def nondominated_ratio(points: Any, reference: Any) -> float:
    """The share of the points that no reference point dominates."""
    points, reference = _pair(points, reference)
    if len(points) == 0:
        return 0.0
    both = snap(np.vstack([points, reference]))
    if not pareto_ranks(both[: len(points)]).any():  # then only the reference can dominate
        return float((pareto_ranks(both)[: len(points)] == 0).mean())
    rivals = both[len(points) :]
    beaten = [((rivals <= p).all(1) & (rivals < p).any(1)).any() for p in both[: len(points)]]
    return 1 - float(np.mean(beaten))


def _restored(values: np.ndarray, exact: np.ndarray) -> np.ndarray:
    """Put back each of the `exact` fractions that was rounded to ten digits or more."""
    exact = np.unique(exact)
    nearest = exact[np.searchsorted(exact[:-1] / 2 + exact[1:] / 2, values)]
    return np.where(np.isclose(values, nearest, 1e-9, 0) & (nearest % 1 != 0), nearest, values)


def found(points: Any, reference: Any) -> float:
    """The share of the reference points that are among the points, rounding aside.

    >>> found([(0.3333333333, 1)], [(1 / 3, 1), (2, 0)])
    0.5
    """
    points, reference = _pair(points, reference)
    points = np.column_stack([_restored(*pair) for pair in zip(points.T, reference.T)])
    both = snap(np.vstack([points, reference])).tolist()
    ours = set(map(tuple, both[: len(points)]))
    return sum(tuple(point) in ours for point in both[len(points) :]) / len(reference)
