"""What a toolbox asks of whatever reads its chromosomes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .base import Problem


class Decoder(ABC):
    """Reads the chromosomes of one problem. `new_toolbox` registers these three methods."""

    problem: Problem

    @abstractmethod
    def decode(self, genes: Sequence[Any], /) -> Any:
        """The solution in the user's own labels."""

    @abstractmethod
    def evaluate(self, genes: Sequence[Any], /) -> tuple[float, ...]:
        """The objectives, the extra ones last, with a penalty if infeasible."""

    def violation(self, genes: Sequence[Any]) -> float:
        """By how much the solution breaks the user's constraints."""
        return self.problem.violation(self.decode(genes)) if self.problem.constraints else 0.0
