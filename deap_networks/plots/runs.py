"""Repeated runs: box plots, convergence, attainment surfaces and their difference."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import moocore
import numpy as np

from ..errors import InputError
from ..pareto import Front
from .style import axes, axis_label, entry, figure_of, legend, looks, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_boxes(samples: Mapping[str, Any], label: str, *, ax: Axes | None = None) -> Axes:
    """One box a contender, with each run as a dot."""
    ax = axes(ax, (6.0, 1.2 + 0.5 * len(samples)))
    for place, (name, look) in enumerate(looks(samples).items()):
        values = np.asarray(samples[name], dtype=float)
        values = values[np.isfinite(values)]
        ax.boxplot(
            values,
            positions=[-place],
            widths=0.6,
            orientation="horizontal",
            showfliers=False,
            medianprops={"color": "black"},
        )
        rows = np.linspace(-0.2, 0.2, len(values)) - place
        ax.scatter(values, rows, s=12, color=look["color"], marker=look["marker"], zorder=3)
    ax.set_yticks(-np.arange(len(samples)), [plain(name) for name in samples])
    ax.set_xlabel(plain(label))
    return ax


def plot_end_point(ax: Axes, name: str, count: float, values: Any, look: dict[str, Any]) -> None:
    """A contender that gave no history: the median and quartiles of where it ended, and no line."""
    low, median, high = np.percentile(values, [25, 50, 75])
    ax.vlines(count, low, high, color=look["color"])
    hollow: dict[str, Any] = look | {"ls": "none", "mfc": "white", "mew": 2, "ms": 8, "zorder": 3}
    ax.plot(count, median, label=f"{entry(name)} (end only)", **hollow)


def plot_convergence(
    curves: Mapping[str, tuple[np.ndarray, np.ndarray]], label: str, *, ax: Axes | None = None
) -> Axes:
    """Medians and quartiles against evaluations. A curve is ``(evaluations, one row a run)``."""
    ax = axes(ax)
    for name, look in looks(curves).items():
        evaluations, values = curves[name]
        if len(evaluations) == 1:
            plot_end_point(ax, name, evaluations[0], values, look)
            continue
        low, median, high = np.percentile(values, [25, 50, 75], axis=0)
        ax.fill_between(evaluations, low, high, color=look["color"], alpha=0.18, lw=0)
        ax.plot(evaluations, median, label=entry(name), markevery=[-1], **look)
    ax.set(xscale="log", xlabel="evaluations", ylabel=plain(label))
    legend(ax)
    return ax


def _flat(fronts: Sequence[Front], columns: Sequence[int]) -> list[np.ndarray]:
    if len(columns) != 2:
        raise InputError("attainment is drawn in two objectives; pick them with objectives=[a, b]")
    return [(front.points * front.signs)[:, columns] for front in fronts]


def attainment_surface(costs: Sequence[np.ndarray], percentile: float) -> np.ndarray:
    """The corners of the region that at least `percentile` per cent of the runs dominate."""
    filled = [points for points in costs if len(points)]
    needed = max(1, int(np.ceil(percentile / 100 * len(costs) - 1e-9)))
    if needed > len(filled):
        return np.empty((0, 2))
    runs = np.repeat(np.arange(len(filled)), [len(points) for points in filled])
    level = 100 * (needed - 0.5) / len(filled)
    corners = moocore.eaf(np.vstack(filled), runs, percentiles=[level])[:, :2]
    return corners[corners[:, 0].argsort()]


def _frame(costs: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """A box a little larger than all the points."""
    points = np.vstack(costs)
    if len(points) == 0:
        raise InputError("no run found a feasible point, so there is nothing to draw")
    margin = 0.06 * np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1.0)
    return points.min(axis=0) - margin, points.max(axis=0) + margin


def _staircase(corners: np.ndarray, far: np.ndarray) -> np.ndarray:
    x, y = np.r_[corners[:, 0].repeat(2), far[0]], np.r_[far[1], corners[:, 1].repeat(2)]
    return np.column_stack([x, y])


def plot_attainment(
    runs: Mapping[str, Sequence[Front]],
    columns: Sequence[int] = (0, 1),
    *,
    reference: Front | None = None,
    percentiles: Sequence[float] = (50,),
    ax: Axes | None = None,
) -> Axes:
    """For each contender, the border of what half its runs reach, or other `percentiles`."""
    like = next(iter(runs.values()))[0]
    costs = {name: _flat(fronts, columns) for name, fronts in runs.items()}
    extra = [] if reference is None else _flat([reference], columns)
    far = _frame([*extra, *(points for each in costs.values() for points in each)])[1]
    ax, signs = axes(ax), like.signs[list(columns)]
    for points in extra:
        label = "exact" if reference is not None and reference.proven else "reference"
        x, y = (attainment_surface([points], 100) * signs).T
        ax.scatter(x, y, s=10, c="0.2", label=label)
    for name, look in looks(runs).items():
        for percentile in percentiles:
            steps = _staircase(attainment_surface(costs[name], percentile), far) * signs
            label = f"{entry(name)}, {percentile:g}% of runs"
            width = 1.8 if percentile == 50 or len(percentiles) == 1 else 0.8
            ax.plot(*steps.T, color=look["color"], ls=look["ls"], lw=width, label=label)
    ax.set(xlabel=axis_label(like, columns[0]), ylabel=axis_label(like, columns[1]))
    legend(ax)
    return ax


def attained_share(costs: Sequence[np.ndarray], x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The share of runs that dominate or equal each point of a grid, one row a `y`."""
    share = np.zeros((len(y), len(x)))
    for points in costs:
        points = points[points[:, 0].argsort()]
        best = np.r_[np.inf, np.minimum.accumulate(points[:, 1])]
        share += y[:, None] >= best[points[:, 0].searchsorted(x, "right")]
    return share / len(costs)


def plot_attainment_difference(
    runs: Mapping[str, Sequence[Front]], columns: Sequence[int] = (0, 1), *, ax: Axes | None = None
) -> Axes:
    """Where one of two contenders reaches a point in more of its runs than the other."""
    from matplotlib.colors import LinearSegmentedColormap

    (first, ours), (second, theirs) = ((n, _flat(fronts, columns)) for n, fronts in runs.items())
    like, (near, far) = runs[first][0], _frame([*ours, *theirs])
    x, y = np.linspace(near, far, 400).T
    gap = attained_share(ours, x, y) - attained_share(theirs, x, y)
    ax = plot_attainment(runs, columns, ax=ax)
    colours = [looks(runs)[second]["color"], "white", looks(runs)[first]["color"]]
    signs = like.signs[list(columns)]
    mesh = ax.pcolormesh(
        x * signs[0],
        y * signs[1],
        gap,
        vmin=-1,
        vmax=1,
        alpha=0.55,
        rasterized=True,
        zorder=0,
        cmap=LinearSegmentedColormap.from_list("gap", colours),
    )
    label = plain(f"share of runs that reach it: {first} minus {second}")
    figure_of(ax).colorbar(mesh, ax=ax, label=label)
    return ax
