"""One number from several objectives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..pareto.dominance import costs_of


def weighted_costs(individuals: Sequence[Any], weights: Sequence[float] | None) -> np.ndarray:
    """Each individual's weighted sum, lower better. Without `weights`, the plain sum."""
    costs = costs_of(individuals)
    if weights is None:
        return costs.sum(axis=1)
    try:
        valid = len(weights) == costs.shape[1] and min(weights) >= 0 and 0 < sum(weights) < np.inf
    except TypeError:
        valid = False
    if not valid:
        raise InputError(
            f"weights must be {costs.shape[1]} numbers, none negative and not all zero, "
            f"not {weights!r}"
        )
    return (costs * weights).sum(axis=1)
