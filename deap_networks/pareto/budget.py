"""Time limits and seeds, which loops and exact searches both keep."""

from __future__ import annotations

import math
import numbers
import random
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..errors import InputError, check_positive
from .compiled import clock


class Deadline:
    """A time limit that starts now and does not count compiling. `None` is no limit."""

    def __init__(self, max_seconds: float | None) -> None:
        self.seconds = math.inf
        if max_seconds is not None:
            self.seconds = check_positive("max_seconds", max_seconds)
        self._start = clock()

    @property
    def left(self) -> float:
        """The seconds left, never quite zero, so that they can be handed on as a limit."""
        return max(1e-6, self.seconds - (clock() - self._start))

    @property
    def passed(self) -> bool:
        """Whether time is up."""
        return clock() - self._start >= self.seconds


def check_seed(seed: object) -> int | None:
    """Return `seed` as a plain int, or None."""
    if seed is None:
        return None
    if not isinstance(seed, numbers.Integral):
        raise InputError(f"seed must be a whole number or None, not {seed!r}")
    return int(seed)


@contextmanager
def seeded(seed: int | None) -> Iterator[None]:
    """Seed `random` and NumPy's global generator, and put both back afterwards."""
    seed = check_seed(seed)
    if seed is None:
        yield
        return
    ours, numpys = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed % 2**32)
    try:
        yield
    finally:
        random.setstate(ours)
        np.random.set_state(numpys)
