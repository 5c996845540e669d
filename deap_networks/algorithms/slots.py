"""The slots that a loop reads from a toolbox, checked once."""

from __future__ import annotations

import copy
import functools
from collections.abc import Callable, Iterable
from typing import Any

from ..errors import InputError


def _bare(function: Any) -> Any:
    """Unwrap the empty ``partial`` that ``Toolbox.register`` adds, which costs a call."""
    if type(function) is functools.partial and not function.args and not function.keywords:
        return function.func
    return function


class Slots:
    """A toolbox's slots. An optional one that is absent is None."""

    def __init__(self, toolbox: Any, needs: Iterable[str] = ()) -> None:
        if hasattr(toolbox, "graph") and not hasattr(toolbox, "register"):
            raise InputError(
                "a loop takes a toolbox, not a problem; make one with the problem module's "
                "paper_toolbox(problem) or tuned_toolbox(problem)"
            )
        for name in ("evaluate", *needs):
            if not callable(getattr(toolbox, name, None)):
                raise InputError(
                    f"this loop needs toolbox.{name}, which is missing; "
                    f"add it with toolbox.register({name!r}, ...)"
                )

        def slot(name: str, default: Any = None) -> Any:
            return _bare(getattr(toolbox, name, default))

        self._population = slot("population")
        self.evaluate: Callable[[Any], Any] = slot("evaluate")
        self.mate: Callable[[Any, Any], Any] = slot("mate")
        self.mutate: Callable[[Any], Any] = slot("mutate")
        self.map: Callable[..., Iterable[Any]] = slot("map", map)
        self.clone: Callable[[Any], Any] = slot("clone", copy.deepcopy)
        self.decode: Callable[[Any], Any] | None = slot("decode")
        self.violation: Callable[[Any], float] | None = slot("violation")
        self.points: Callable[[Any], Any] | None = slot("points")
        self.objectives: tuple[str, ...] = tuple(getattr(toolbox, "objectives", ()))
        self.units: dict[str, str] = getattr(toolbox, "units", {})

    def population(self, size: int) -> list[Any]:
        """`size` new individuals."""
        if not callable(self._population):
            raise InputError(
                "this loop needs toolbox.population, which is missing; add it with "
                "toolbox.register('population', tools.initRepeat, list, toolbox.individual)"
            )
        if "n" in getattr(self._population, "keywords", ()):
            return list(self._population(n=size))
        return list(self._population(size))
