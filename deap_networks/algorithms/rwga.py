"""The random-weight genetic algorithm (Murata and Ishibuchi, 1995), without local search."""

from __future__ import annotations

import random
from typing import Any, Unpack

import numpy as np

from ..errors import check_count, check_probabilities
from ..pareto.mating import merits, roulette
from ..pareto.weighting import gains
from .options import Options
from .result import Result
from .run import Run


def rwga(
    toolbox: Any,
    *,
    mu: int = 20,
    cxpb: float = 0.7,
    mutpb: float = 0.5,
    immigration: float = 0.15,
    elite: int = 3,
    **options: Unpack[Options],
) -> Result:
    """Each pair of parents is drawn by roulette under its own random weights.

    Objectives are first scaled to the population's range. Up to `elite` members of the best front
    so far, and a share `immigration` of random newcomers, join each generation. The defaults,
    with 5,000 evaluations, are Gen and Lin's; they do not give `elite`. ``toolbox.select`` is
    ignored.
    """
    check_probabilities(cxpb=cxpb, mutpb=mutpb, immigration=immigration)
    mu, elite = check_count("mu", mu), check_count("elite", elite, 0)
    with Run(toolbox, {"max_evals": 5000}, **options) as run:
        population = run.start(mu)
        while run.next_generation(population):
            joining = run.elites(min(elite, mu // 2)) + run.immigrants(immigration * mu)
            parents = _pairs(population, mu - len(joining))
            population = run.evaluate((joining + run.vary(parents, cxpb, mutpb))[-mu:])
    return run.result()


def _pairs(population: list[Any], count: int) -> list[Any]:
    scaled, violations = gains(population)
    parents: list[Any] = []
    while len(parents) < count:
        weights = np.array([random.random() for _ in scaled.T])
        parents += roulette(population, 2, merits(-(scaled * weights).sum(axis=1), violations))
    return parents[:count]
