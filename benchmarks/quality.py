"""Does evolution add anything to a toolbox's own first guesses?"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

import deap_networks as dn
from deap_networks import algorithms

from .table import Row


def against_controls(what: str, run: Callable[..., dn.Result], toolbox: Any, budget: int) -> Row:
    """On how many of 20 seeds `run` beats both its first generation and random search."""
    contenders = {
        "evolved": lambda _, seed: run(max_evals=budget, seed=seed),
        "first": lambda _, seed: run(ngen=0, seed=seed),
        "random": lambda _, seed: algorithms.random_search(toolbox, max_evals=budget, seed=seed),
    }
    runs = dn.compare(None, contenders, runs=20, progress=False).runs
    ours, first, chance = (runs.hypervolume[runs.algorithm == name].values for name in contenders)
    wins = int((ours > np.maximum(first, chance)).sum())
    medians = ", ".join(f"{np.median(sample):.2%}" for sample in (ours, first, chance))
    measured = f"{wins} of 20 seeds (medians {medians} of the pooled hypervolume)"
    return Row(f"{what}: beats its first generation and random search", measured, "19", wins >= 19)
