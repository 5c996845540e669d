"""How a paper's experiments and claims are declared."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..pareto import Front
from ..resources import shipped
from .outcome import Contender
from .statistics import a12, holm, p_value
from .study import Study

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

SIZES = ("lab", "quick", "full")
"""Seconds, in a notebook; about a minute; and the published size."""

ALPHA = 0.05
Parts = Iterator[tuple[bool, str]]
"""For each part of a claim's rule: whether the runs meet it, and the figures that say so."""
HOLDS, PARTLY, FAILS = "holds", "partly", "does not hold"


@dataclass(frozen=True)
class Trial:
    """Several contenders, repeated on one instance."""

    experiment: str
    instance: str
    problem: Callable[[], Any]
    """Builds the instance when its turn comes, so that all need not be in memory at once."""
    contenders: Mapping[str, Contender]
    runs: int
    seed: int = 0
    reference: Callable[[Any], Front] | None = None
    """Gives the front to grade against. Without it, the runs are pooled."""
    facts: Mapping[str, Any] = field(default_factory=dict)
    """Columns that every run of this trial gets."""
    columns: Callable[[Study], Mapping[str, Any]] | None = None
    """Further columns, computed from the finished study."""


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, and the rule that judges it."""

    statement: str
    rule: str
    check: Callable[[pd.DataFrame], Parts]

    def judge(self, runs: pd.DataFrame) -> tuple[str, str]:
        """The verdict and the evidence. A claim holds if all parts do, and partly if some do."""
        parts = list(self.check(runs))
        met = sum(bool(passed) for passed, _ in parts)
        verdict = FAILS if met == 0 else HOLDS if met == len(parts) else PARTLY
        return verdict, "; ".join(f"{text} ({'yes' if ok else 'no'})" for ok, text in parts)


def leads(
    runs: pd.DataFrame, name: str, rivals: Sequence[str], column: str, more: bool = True
) -> tuple[bool, str]:
    """Whether `name` beats each rival in a rank test under Holm's correction, and the means."""
    sign = 1 if more else -1
    ours, *theirs = (runs[column][runs.algorithm == n] for n in (name, *rivals))
    corrected = holm([p_value(ours, sample) for sample in theirs])
    wins = [p < ALPHA and a12(sign * ours, sign * s) > 0.5 for p, s in zip(corrected, theirs)]
    mine, *others = (_rounded(sample.mean()) for sample in (ours, *theirs))
    return all(wins), f"{mine} against {', '.join(others)}"


def _rounded(value: float) -> str:
    """Three digits, or else the whole number, which reads better than an exponent."""
    return f"{value:.3g}" if abs(value) < 999.5 else f"{value:.0f}"


@dataclass(frozen=True)
class Paper:
    """A paper's experiments and claims. The notebook and ``reproduce`` both work from this."""

    name: str
    title: str
    trials: Callable[[str], list[Trial]]
    """The trials at one of the `SIZES`."""
    claims: list[Claim]
    tables: Mapping[str, Callable[[pd.DataFrame], pd.DataFrame]]
    figures: Mapping[str, Callable[[pd.DataFrame], Figure]]
    stored_columns: list[str]
    """What the shipped table keeps of the full-size runs, beside the columns common to all."""

    def stored_runs(self) -> pd.DataFrame:
        """The full-size runs that come with the package."""
        import pandas as pd

        path = shipped("data") / f"{self.name}-runs.csv"
        if not path.exists():
            raise InputError(f"{path} is missing; install the package again")
        return pd.read_csv(path)

    def published(self) -> pd.DataFrame:
        """The figures in the paper's own tables."""
        import pandas as pd

        path = shipped("data") / f"{self.name}-published.csv"
        if not path.exists():
            raise InputError(f"{self.name} printed no table of results")
        return pd.read_csv(path)

    def verdicts(self, runs: pd.DataFrame) -> pd.DataFrame:
        """One row a claim: the verdict on these runs, the evidence and the rule."""
        import pandas as pd

        rows = [(claim.statement, *claim.judge(runs), claim.rule) for claim in self.claims]
        return pd.DataFrame(rows, columns=["claim", "verdict", "evidence", "rule"])
