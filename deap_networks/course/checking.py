"""Trying a student's function on several inputs, and saying what is wrong."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from ..pareto.budget import seeded


@dataclass(frozen=True, repr=False)
class Feedback:
    """The outcome of a check. It is true only if the answer passed."""

    passed: bool
    message: str

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.message


class Wrong(Exception):
    """A counter-example."""


def _shown(value: Any) -> str:
    if isinstance(value, nx.Graph):
        return "graph"
    text = (
        "problem"
        if hasattr(value, "network")
        else "code"
        if hasattr(value, "turns")
        else repr(value)
    )
    return text if len(text) < 200 else text[:190] + " ...]"


class Examiner:
    """Calls one answer, and remembers the last call for the counter-example."""

    def __init__(self, answer: Callable[..., Any]) -> None:
        self._answer, self.calls, self.last = answer, 0, ""

    def call(self, *arguments: Any) -> Any:
        """What the answer returns. An exception in it is a counter-example too."""
        self.calls += 1
        name = getattr(self._answer, "__name__", "answer")
        self.last = f"{name}({', '.join(map(_shown, arguments))})"
        try:
            return self._answer(*arguments)
        except NotImplementedError:
            raise
        except Exception as error:
            raise Wrong(f"{self.last} raised {type(error).__name__}: {error}") from None

    def require(self, condition: Any, complaint: str) -> None:
        """Fail with the last call and this complaint, unless the condition holds."""
        if not condition:
            raise Wrong(f"{self.last} {complaint}")

    def expect(
        self, arguments: tuple[Any, ...], expected: Any, read: Callable[[Any], Any] = lambda x: x
    ) -> None:
        """The answer must return the `expected` numbers, once `read` has put it in their form."""
        got = self.call(*(copy.copy(a) if isinstance(a, list) else a for a in arguments))
        try:
            values = np.array(read(got), dtype=float)
            same = values.shape == np.shape(expected) and np.allclose(values, expected, 1e-6, 1e-12)
        except (TypeError, ValueError):
            same = False
        self.require(same, f"returned {_shown(got)}, but should give {_shown(expected)}.")

    def mutate(self, genes: list[Any], *others: Any) -> list[Any]:
        """The mutant of a copy of `genes`, after a check of DEAP's contract."""
        mutant = list(genes)
        got = self.call(mutant, *others)
        self.require(
            isinstance(got, tuple) and len(got) == 1,
            f"returned {_shown(got)}; a mutation returns a tuple of one individual.",
        )
        self.require(got[0] is mutant, "returned a new list; change the individual in place.")
        return mutant


def examine(answer: Callable[..., Any], test: Callable[[Examiner], None]) -> Feedback:
    """Run one exercise's test, with a fixed seed and without disturbing the notebook's."""
    examiner = Examiner(answer)
    try:
        with seeded(0):
            test(examiner)
    except NotImplementedError:
        return Feedback(False, "Not solved yet: replace the line `raise NotImplementedError()`.")
    except Wrong as wrong:
        return Feedback(False, f"Not right yet: {wrong}")
    return Feedback(True, f"Correct on all {examiner.calls} inputs.")
