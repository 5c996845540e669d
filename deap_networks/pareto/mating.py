"""Choosing parents. Each selection returns exactly `k` individuals, for any population size."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import Any

from .dominance import dominates


def binary_tournament(individuals: Sequence[Any], k: int, scores: Sequence[Any]) -> list[Any]:
    """Hold `k` tournaments of two, with replacement. The lower score wins."""
    draws = iter(random.choices(range(len(individuals)), k=2 * k))
    return [individuals[i if scores[i] <= scores[j] else j] for i, j in zip(draws, draws)]


def sel_dominance_tournament(individuals: Sequence[Any], k: int) -> list[Any]:
    """Hold `k` tournaments of two. A dominated rival loses; otherwise chance decides.

    DEAP's ``selTournament`` compares objectives in dictionary order instead, so that
    (1, 1000) always beats (1.001, 1).
    """
    draws = iter(random.choices(individuals, k=2 * k))
    return [second if dominates(second, first) else first for first, second in zip(draws, draws)]
