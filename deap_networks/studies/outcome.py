"""One run of a study: doing it, and its stored form."""

from __future__ import annotations

import json
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from deap import tools

from ..algorithms import Result
from ..errors import InputError
from ..pareto import Front
from ..problems.stored import decode
from ..runtime.budget import INTERRUPTED
from ..runtime.compiled import clock
from ..runtime.seeds import seeded
from ..storage import front_from_json, front_to_json, json_text

Contender = Callable[[Any, int], Result | Front]
AS_TEXT = '"stored as text":'
"""In a run's JSON, the last key, if any of its solutions' types had no stored form."""


@dataclass(frozen=True)
class Failure:
    """A run that raised."""

    error: str
    traceback: str = ""


@dataclass(repr=False, eq=False)
class Noted(Result):
    """A result with figures that only the run itself can give, such as of its last population."""

    notes: dict[str, Any]


def noted(result: Result, **notes: Any) -> Noted:
    """The result with these notes. In a paper's study, each becomes a column."""
    return Noted(**vars(result), notes=notes)


@dataclass(frozen=True)
class Outcome:
    """What a study keeps of a finished run."""

    algorithm: str
    seed: int
    evaluations: int
    seconds: float
    front: Front
    final_front: Front
    history: np.ndarray
    """As in `Result`: the evaluation count and the point, for each point that entered."""
    notes: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def from_text(cls, text: str | bytes, solutions: bool = True) -> Outcome:
        """Read what `perform` wrote."""
        data = json.loads(text, object_hook=decode)
        front, final = (front_from_json(data[key], solutions) for key in ("front", "final_front"))
        history = np.array(data["history"], dtype=float).reshape(-1, 1 + len(front.objectives))
        facts = (data[key] for key in ("algorithm", "seed", "evaluations", "seconds"))
        return cls(*facts, front, final, history, data.get("notes", {}))  # type: ignore[call-arg]

    @property
    def has_history(self) -> bool:
        """Whether it is known when the points were found. A bare front does not say."""
        return self.evaluations > 0 and (len(self.history) > 0 or len(self.front) == 0)

    def same_as(self, other: Outcome) -> bool:
        """Whether two runs took the same course, times aside."""
        return (
            self.evaluations == other.evaluations
            and np.array_equal(self.history, other.history)
            and np.array_equal(self.final_front.points, other.final_front.points)
        )


def perform(
    problem: Any, name: str, contender: Contender, seed: int, solutions: bool
) -> str | Failure:
    """Do one run, and return it as JSON. Compiling is left out of its time."""
    try:
        with seeded(seed):
            start = clock()
            result = contender(problem, seed)
            seconds = clock() - start
        record = {"algorithm": name, "seed": seed, "seconds": round(seconds, 6)}
        lost: set[str] = set()
        text = json_text(record | _result_to_json(result, solutions, lost), lost)
        return f"{text[:-1]},{AS_TEXT}{json_text(sorted(lost))}}}" if lost else text
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}", traceback.format_exc())


def _result_to_json(result: Any, solutions: bool, lost: set[str]) -> dict[str, Any]:
    if isinstance(result, tools.HallOfFame) and len(result):  # as a snippet's run gives
        up = [weight > 0 for weight in result[0].fitness.weights]
        genes = [list(member) for member in result]
        result = Front([member.fitness.values for member in result], genes, maximize=up)
    if isinstance(result, Front):
        stopped = result.method.endswith(INTERRUPTED)
        front = final = result
        evaluations, history = 0, np.pad(result.points, ((0, 0), (1, 0)))
    elif isinstance(result, Result):
        stopped = result.stopped_by == "interrupt"
        front, final = result.front, result.final_front
        evaluations, history = result.evaluations, result.history
    else:
        raise InputError(
            f"a contender must return a Result or a Front, not {type(result).__name__}"
        )
    if stopped:
        raise KeyboardInterrupt  # half a run must not count as a run
    return {
        "evaluations": evaluations,
        "front": front_to_json(front, solutions, packed=True, lost=lost),
        "final_front": front_to_json(final, solutions, packed=True, lost=lost),
        "history": history.tolist(),
    } | ({"notes": result.notes} if isinstance(result, Noted) else {})
