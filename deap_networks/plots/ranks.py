"""Contenders over many instances: their mean ranks, and the targets that they reach."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .runs import plot_end_point
from .style import axes, entry, legend, looks, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def cliques(ranks: Sequence[float], gap: float) -> list[tuple[int, int]]:
    """The first and last of each longest stretch of sorted ranks that lie less than `gap` apart.

    >>> cliques([1.0, 1.5, 2.2, 4.0], 1.0)
    [(0, 1), (1, 2)]
    """
    ends = [int(np.searchsorted(ranks, rank + gap)) - 1 for rank in ranks]
    return [(i, end) for i, end in enumerate(ends) if end > i and (i == 0 or end > ends[i - 1])]


def plot_ranks(
    ranks: Mapping[str, float],
    gap: float,
    label: str,
    *,
    differ: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Demšar's diagram: mean ranks on a line, joined where they lie within the critical `gap`.

    Unless a test of all together has shown that some `differ`, one bar joins them all.
    """
    names, count = sorted(ranks, key=ranks.__getitem__), len(ranks)
    values, half = [ranks[name] for name in names], (count + 1) // 2
    bars = cliques(values, gap if differ else np.inf)
    top = 0.8 + 0.4 * len(bars)
    ax = axes(ax, (7.5, 1.3 + 0.28 * (top + half)))
    styles = looks(ranks)  # in the given order, as in the other figures
    for i, (name, look) in enumerate((name, styles[name]) for name in names):
        side, depth = (-1, top + i) if i < half else (1, top + count - 1 - i)
        x, edge = values[i], 0.9 if side < 0 else count + 0.1
        ax.plot([x, x, edge], [0, depth, depth], color=look["color"], lw=1.2)
        ax.plot(x, 0, marker=look["marker"], color=look["color"], clip_on=False, zorder=4)
        place: dict[str, Any] = {
            "ha": "right" if side < 0 else "left",
            "va": "center",
            "textcoords": "offset points",
        }
        ax.annotate(f"{plain(name)} ({x:.2f})", (edge, depth), (4 * side, 0), **place)
    for row, (first, last) in enumerate(bars):
        ax.hlines(
            0.5 + 0.4 * row, values[first] - 0.03, values[last] + 0.03, "black", lw=3.5, zorder=3
        )
    ax.set(
        xlim=(0.9, count + 0.1), ylim=(top + half - 0.5, 0), xticks=range(1, count + 1), yticks=[]
    )
    ax.xaxis.tick_top()
    ax.spines[["left", "right", "bottom"]].set_visible(False)
    ax.spines["top"].set_visible(True)
    ax.set_title(plain(label), fontsize="medium")
    note = f"A bar joins those not shown to differ. The critical difference is {gap:.2f}."
    ax.set_xlabel(note, fontsize="small")
    return ax


def plot_targets(
    curves: Mapping[str, tuple[np.ndarray, np.ndarray]], *, ax: Axes | None = None
) -> Axes:
    """The share of targets met against evaluations. A curve of one count is drawn as a point."""
    ax = axes(ax, (7.0, 4.0))
    for name, look in looks(curves).items():
        counts, shares = curves[name]
        if len(counts) == 1:
            plot_end_point(ax, name, counts[0], shares, look)
        else:
            ax.step(counts, shares, where="post", label=entry(name), markevery=[-1], **look)
    ax.set(
        xscale="log", ylim=(-0.02, 1.02), xlabel="evaluations", ylabel="share of targets reached"
    )
    legend(ax, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax
