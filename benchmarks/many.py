"""Many objectives: NSGA-III and SMS-EMOA against pymoo's, and grading large fronts."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import deap_networks as dn
from deap_networks.pareto import grading

from .harness import seconds
from .peers import function_toolbox, ours, theirs
from .table import Row

SEEDS, EVALUATIONS = range(11), 10_000
SHAPES = [lambda p: p, lambda p: 1 - p, lambda p: p**2, lambda p: p**6]


def _timed(job: Any) -> tuple[np.ndarray, float]:
    points: list[np.ndarray] = []
    time = seconds(lambda: points.append(job()))
    return points[0], time


def against_pymoo() -> Iterator[Row]:
    suite = dn.suite("trees")
    stick = grading.Yardstick(suite.references["three-16"])
    cases = {
        "DTLZ2": (function_toolbox("DTLZ2"), lambda p: dn.indicators.hypervolume(p, [1.1] * 3)),
        "trees with three objectives": (
            suite.problems["three-16"].tuned_toolbox(),
            stick.hypervolume,
        ),
    }
    for name, (case, (toolbox, volume)) in product(["nsga3", "sms_emoa"], cases.items()):
        ours(name, toolbox, 200, 0)
        runs = [
            [_timed(partial(run, name, toolbox, EVALUATIONS, seed)) for run in (ours, theirs)]
            for seed in SEEDS
        ]
        mine, rival = np.median([[(volume(p), time) for p, time in pair] for pair in runs], axis=0)
        share, speed = mine[0] / rival[0], rival[1] / mine[1]
        what = f"`{name}` on {case}: hypervolume over pymoo's, and speed against it"
        yield Row(
            what, f"{share:.2%}, {speed:.2f} times", "99%, 1 time", share >= 0.99 and speed >= 1
        )


def _sphere(count: int, width: int) -> np.ndarray:
    points = np.abs(np.random.default_rng(0).normal(size=(count, width)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def large_grades() -> Iterator[Row]:
    points = _sphere(8000, 6)
    dn.grade(points[:9], points[:9])
    time = seconds(lambda: dn.grade(points + 0.01, points))
    yield Row(
        "Grading 8,000 points against 8,000, in six objectives", f"{time:.1f} s", "10 s", time < 10
    )
    for width, count in [(5, 12_000), (6, 1500), (7, 200), (8, 90), (10, 35)]:
        errors = []
        for shape in SHAPES:
            stick = grading.Yardstick(shape(_sphere(count, width)))
            exact = partial(dn.indicators.hypervolume, corner=[grading.CORNER] * width)
            whole, costs = exact(stick.scaled), stick.costs
            for part in (costs[::9], costs[: count // 3], costs[::2] + 0.05):
                guess, true = stick.hypervolume(part) * whole, exact(stick.scale(part))
                errors.append(abs(guess - true) / max(true, 1e-300))  # a part may have no volume
        what = f"The estimate's worst error in 12 grades of {count:,} points in {width} objectives"
        yield Row(what, f"{max(errors):.2%}", "0.5%", max(errors) <= 0.005)


MEASURES = [against_pymoo, large_grades]
