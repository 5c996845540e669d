"""How time and memory grow with the population, the archive and the run."""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import partial

import numpy as np
from deap import tools

import deap_networks as dn
from deap_networks import algorithms
from deap_networks.problems import Individual, functions

from .harness import at_most, in_fresh_process, side_by_side, speed_up
from .table import Row


def on_a_front(count: int, width: int = 2) -> list[Individual]:
    """Individuals in random order, none of which dominates another."""
    made = []
    for i, point in enumerate(np.random.default_rng(0).dirichlet([1] * width, count).tolist()):
        made.append(Individual([i], (-1.0,) * width))
        made[-1].fitness.values = point
    return made


def populations() -> Iterator[Row]:
    """An evaluation needs log mu in NSGA-II, and mu in the others, which look at everybody."""
    for name, most in [("nsga2", 2), ("spea2", 12), ("moead", 12), ("npga", 12)]:
        run = partial(getattr(algorithms, name), functions.toolbox("F4"), max_evals=10_000, seed=0)
        small, large = side_by_side(partial(run, mu=100), partial(run, mu=1000))
        yield at_most(
            f"`{name}` with 1,000 individuals against 100, at equal evaluations", large, small, most
        )


def _fill(front: list[Individual]) -> None:
    dn.ParetoArchive().update(front)


def archives() -> Iterator[Row]:
    """A sorted archive needs n log n comparisons in two objectives, and n squared in three."""
    for width, most in [(2, 20), (3, 100)]:
        small, large = side_by_side(*(partial(_fill, on_a_front(n, width)) for n in (1000, 10_000)))
        yield at_most(
            f"One update of an archive with 10,000 points against 1,000, in {width} objectives",
            large,
            small,
            most,
        )


def long_run(name: str, max_evals: int) -> None:
    getattr(algorithms, name)(functions.toolbox("F5"), max_evals=max_evals, seed=0)


def runs() -> Iterator[Row]:
    for name in ("nsga2", "paes"):
        short, long = side_by_side(*(partial(long_run, name, count) for count in (10**4, 10**6)))
        yield at_most(f"`{name}` for a million evaluations against 10,000: time", long, short, 120)
        code = "from benchmarks.scaling import long_run\nlong_run({!r}, {})"
        small, large = (in_fresh_process(code.format(name, count))[1] for count in (10**4, 10**6))
        yield at_most("... peak memory", large, small, 1.5, "MB")


def truncation() -> Iterator[Row]:
    front = on_a_front(800)
    random.seed(0)
    ours, theirs = side_by_side(
        lambda: dn.sel_spea2(front, 400), lambda: tools.selSPEA2(front, 400), rounds=1
    )
    yield speed_up(
        "SPEA2's selection of 400 from 800 non-dominated, against DEAP's", ours, theirs, 500
    )


MEASURES = [populations, archives, runs, truncation]
