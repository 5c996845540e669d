"""Wang, Xing and others' Tables 2 to 7, and their claims.

The paper grades MOEA/D's external archive, which is all that it met, and we take the last
population or archive of its rivals. The ``paper_`` columns grade those sets with the paper's
formulas, unscaled, against the exact front. The ``pooled_`` ones do so against the pooled front of
all runs, as it does, and the rules read them. Its networks are not printed.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ... import algorithms
from ...pareto import indicators
from ...plots.style import axes, figure_of, looks
from ...problems import multicast
from ..declaration import ALPHA, Claim, Paper, Parts, Trial, leads
from ..statistics import p_value
from ..study import Study, pooled

LOOPS: dict[str, Any] = {
    "moead all": partial(algorithms.moead, update="all"),
    "moead neighbours": partial(algorithms.moead, update="neighbours"),
    "spea2": algorithms.spea2,
    "nsga2": algorithms.nsga2,
}
OURS, PLAIN, *RIVALS = LOOPS
MEASURES: dict[str, Any] = {
    "gd": partial(indicators.gd, form="wang-xing"),
    "igd": indicators.igd,
    "spread": indicators.maximum_spread,
}
KEYS = ["instance", "algorithm"]


def run(problem: multicast.MulticastProblem, seed: int, loop: str, ngen: int) -> Any:
    """One run, at the paper's settings."""
    toolbox = multicast.paper_toolbox(problem)
    return LOOPS[loop](toolbox, mu=50, ngen=ngen, cxpb=0.9, mutpb=1.0, seed=seed)


def _columns(study: Study) -> dict[str, Any]:
    graded = [
        run.front if "moead" in run.algorithm else run.final_front for _, run in study.outcomes()
    ]
    references = {"paper": study.reference, "pooled": pooled(iter(graded))}
    return {"exact_points": len(study.reference)} | {
        f"{prefix}_{name}": [measure(front.points, reference.points) for front in graded]
        for prefix, reference in references.items()
        for name, measure in MEASURES.items()
    }


def trials(size: str) -> list[Trial]:
    """Below full size there are fewer runs and generations, and in a lab two networks."""
    runs, ngen = {"lab": (3, 30), "quick": (5, 80), "full": (20, 200)}[size]
    contenders = {loop: partial(run, loop=loop, ngen=ngen) for loop in LOOPS}
    graded: dict[str, Any] = {"reference": multicast.exact_front, "columns": _columns}
    return [
        Trial(
            "multicast",
            f"rnd-{i}",
            partial(multicast.paper_instance, i),
            contenders,
            runs,
            **graded,
        )
        for i in ((2, 6) if size == "lab" else range(1, 9))
    ]


def t_test(table: pd.DataFrame, rival: str) -> str:
    """The paper's mark for MOEA/D's IGD against a rival's: + better, - worse, ~ no difference."""
    ours, theirs = (table.pooled_igd[table.algorithm == name] for name in (OURS, rival))
    return (
        "~" if p_value(ours, theirs, "t") >= ALPHA else "+" if ours.mean() < theirs.mean() else "-"
    )


def _best_means(rivals: list[str], runs: pd.DataFrame) -> Parts:
    for name in MEASURES:
        means = runs.pivot_table(f"pooled_{name}", *KEYS).round(3) * (-1 if name == "spread" else 1)
        best = int((means[OURS] <= means[rivals].min(axis=1)).sum())
        yield best == len(means), f"{name}: on {best} of {len(means)}"


def _significant(rivals: list[str], runs: pd.DataFrame) -> Parts:
    for rival in rivals:
        marks = [t_test(table, rival) for _, table in runs.groupby("instance")]
        yield marks.count("+") > len(marks) / 2, f"against {rival}: {' '.join(marks)}"


def _fastest(runs: pd.DataFrame) -> Parts:
    for name, table in runs.groupby("instance"):
        met, text = leads(table, OURS, RIVALS, "seconds", more=False)
        yield met, f"{name}: {text}"


def tables_2_to_6(runs: pd.DataFrame) -> pd.DataFrame:
    """Tables 2 to 6: means against the pooled front, beside the published ones."""
    ours = runs.groupby(KEYS, sort=False)[[*(f"pooled_{name}" for name in MEASURES), "seconds"]]
    published = PAPER.published().drop_duplicates(KEYS, keep="last").set_index(KEYS)
    return ours.mean().join(published[[*MEASURES, "seconds"]].add_prefix("published_")).round(3)


def table_7(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 7: Student's t on IGD, for MOEA/D with the all-population rule against each other."""
    marks = {
        n: {r: t_test(table, r) for r in [PLAIN, *RIVALS]} for n, table in runs.groupby("instance")
    }
    published = (
        PAPER.published()
        .dropna(subset="t_test")
        .pivot(index="instance", columns="algorithm", values="t_test")
    )
    return pd.DataFrame(marks).T.join(published.add_prefix("published ")).rename_axis("instance")


def against_exact(runs: pd.DataFrame) -> pd.DataFrame:
    """The same sets against the exact front; and the shares of it that were met, and held."""
    columns = ["exact_points", *(f"paper_{name}" for name in MEASURES), "found", "hypervolume"]
    return runs.groupby(KEYS, sort=False)[[*columns, "final_hypervolume"]].mean().round(3)


def hypervolumes(runs: pd.DataFrame) -> Figure:
    """The mean share of the exact hypervolume that each algorithm met."""
    means, ax = runs.pivot_table("hypervolume", *KEYS), axes(None, (6.5, 3.4))
    for name, look in looks(LOOPS).items():
        ax.plot(means.index, means[name], look["marker"], label=name, color=look["color"])
    ax.set(xlabel="network", ylabel="hypervolume met (share of exact)")
    ax.legend()
    return figure_of(ax)


NO_WORSE = "For each of GD, IGD and spread, its mean to three decimals is no worse on any network"
MOSTLY = "Student's t on IGD says so on more than half of the networks"
CLAIMS = [
    Claim(
        "The all-population rule beats plain MOEA/D in GD, IGD and spread",
        f"{NO_WORSE}.",
        partial(_best_means, [PLAIN]),
    ),
    Claim("That rule's gain is significant", f"{MOSTLY}.", partial(_significant, [PLAIN])),
    Claim(
        "MOEA/D beats SPEA2 and NSGA-II in GD, IGD and spread",
        f"{NO_WORSE}.",
        partial(_best_means, RIVALS),
    ),
    Claim(
        "Its lead over them is significant on most networks",
        f"For each rival, {MOSTLY}.",
        partial(_significant, RIVALS),
    ),
    Claim(
        "MOEA/D is faster than both",
        "On each network, a rank test with Holm's correction puts it ahead on seconds.",
        _fastest,
    ),
]

PAPER = Paper(
    "wang-xing",
    "Wang, Xing, Li, Yang and Qu: An Improved MOEA/D for QoS Oriented Multi-objective Multicast "
    "Routing Problem with Network Coding",
    trials,
    CLAIMS,
    tables={"tables-2-to-6": tables_2_to_6, "table-7": table_7, "against-exact": against_exact},
    figures={"hypervolumes": hypervolumes},
    stored_columns=[
        *("exact_points", "points", "found", "hypervolume", "final_hypervolume"),
        *(f"{prefix}_{name}" for prefix in ("paper", "pooled") for name in MEASURES),
    ],
)
