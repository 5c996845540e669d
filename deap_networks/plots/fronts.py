"""Fronts as scatter plots and as value paths."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError, suggest
from ..pareto import Curve, Front
from .style import axes, axis_label, entry, figure_of, legend, looks, panels, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Fronts = Front | Mapping[str, Any]


def _named(fronts: Any, reference: Any) -> tuple[dict[str, Front], Front | None]:
    """Fronts or results, alone or under their names, as a dict of fronts of one problem."""
    alone = "exact" if getattr(fronts, "proven", False) and reference is None else "found"
    given = fronts if isinstance(fronts, Mapping) else {alone: fronts}
    named = {name: getattr(front, "front", front) for name, front in given.items()}
    reference = getattr(reference, "front", reference)
    everything = [*named.values(), *([] if reference is None else [reference])]
    if not named or not all(isinstance(front, Front) for front in everything):
        raise InputError("expected a Front, a Result, or a dict of them under their names")
    if len({front.maximize for front in everything}) > 1:
        raise InputError("these fronts have different objectives, so one plot cannot show them")
    return named, reference


def _columns(front: Front, objectives: Sequence[str] | None) -> list[int]:
    for name in objectives or ():
        if name not in front.objectives:
            raise InputError(f"no objective {name!r}{suggest(name, front.objectives)}")
    return [front.objectives.index(name) for name in objectives or front.objectives]


def conflicting_first(front: Front) -> list[str]:
    """The objectives, led by the two that conflict most.

    Two that agree would show a front of three as a line from best to worst, with no trade-off.
    """
    names = list(front.objectives)
    if len(names) < 3 or len(front) < 3:
        return names
    costs = front.points * front.signs
    spread = (costs - costs.mean(axis=0)) / np.where(np.ptp(costs, axis=0), costs.std(axis=0), 1)
    agreement = spread.T @ spread + np.where(np.ptp(costs, axis=0), 0, 2 * len(costs))
    pairs = combinations(range(len(names)), 2)
    pair = min(pairs, key=lambda ks: max(agreement[ks], agreement[ks[::-1]]).round(9))
    return [names[k] for k in (*pair, *(k for k in range(len(names)) if k not in pair))]


def _reference_name(reference: Front) -> str:
    return "exact" if reference.proven else "reference"


def plot_front(
    fronts: Fronts,
    reference: Front | None = None,
    *,
    ax: Axes | None = None,
    objectives: Sequence[str] | None = None,
) -> Axes:
    """Draw one front, or several under their names, with the reference's points as rings.

    A third objective is shown by colour, or by height if `ax` is a 3-D one. More than three are
    drawn as value paths. `objectives` picks and orders the ones to show.
    """
    named, reference = _named(fronts, reference)
    first = next(iter(named.values()))
    columns = _columns(first, objectives)
    if len(columns) > 3:
        return plot_value_paths(named, reference, ax=ax, objectives=objectives)
    ax = axes(ax)
    coloured = len(columns) == 3 and ax.name != "3d"
    shown = columns[:2] if coloured else columns

    def places(front: Front) -> list[Any]:
        return [*front.points[:, shown].T, *([np.zeros(len(front))] if len(shown) == 1 else [])]

    crowded = max(map(len, [*named.values(), *([reference] if reference else [])])) > 120
    if reference is not None:
        ring: dict[str, Any] = {"s": 30 if crowded else 120, "facecolors": "none", "lw": 0.8}
        edge = "0.7" if crowded else "0.25"
        ax.scatter(*places(reference), edgecolors=edge, label=_reference_name(reference), **ring)
    for curve in [reference, *named.values()]:
        if isinstance(curve, Curve):
            ax.plot(*places(curve), color="0.4", lw=0.9, zorder=0)
    thirds = np.concatenate([front.points[:, columns[-1]] for front in named.values()])
    for name, look in looks(named).items():
        paint: dict[str, Any] = {"color": look["color"], "alpha": 0.85}
        if coloured and len(thirds):
            paint = {
                "c": named[name].points[:, columns[2]],
                "vmin": min(thirds),
                "vmax": max(thirds),
            }
        paint |= {"s": 8 if crowded else 32, "marker": look["marker"] if len(named) > 1 else "o"}
        dots = ax.scatter(*places(named[name]), label=entry(name), **paint)
    if coloured and len(thirds):
        figure_of(ax).colorbar(dots, ax=ax, label=axis_label(first, columns[2]))
    ax.set(**{f"{axis}label": axis_label(first, k) for axis, k in zip("xyz", shown)})
    if len(shown) == 1:
        ax.set_yticks([])
    if reference is not None or len(named) > 1:
        legend(ax)
    return ax


Front.painter = staticmethod(plot_front)


def plot_value_paths(
    fronts: Fronts,
    reference: Front | None = None,
    *,
    ax: Axes | None = None,
    objectives: Sequence[str] | None = None,
) -> Axes:
    """One line a point across one upright axis an objective, each scaled to its range.

    Lines that fill an axis show a good spread, and lines that cross show a trade-off.
    """
    named, reference = _named(fronts, reference)
    first = next(iter(named.values()))
    columns, ax = _columns(first, objectives), axes(ax)
    layers = [
        (entry(n), named[n], {"color": look["color"], "ls": look["ls"]})
        for n, look in looks(named).items()
    ]
    if len(layers) == 1:
        layers[0][2]["ls"] = "-"
    if reference is not None:
        layers.insert(0, (_reference_name(reference), reference, {"color": "0.78"}))
    values = np.vstack([front.points[:, columns] for _, front, _ in layers])
    ax.set_xticks(range(len(columns)), [axis_label(first, k) for k in columns])
    ax.set(ylim=(-0.1, 1.1), yticks=[0, 0.5, 1], ylabel="share of the range")
    if len(values) == 0:
        return ax
    low, high = values.min(axis=0), values.max(axis=0)
    for name, front, look in layers:
        scaled = (front.points[:, columns] - low) / np.where(high > low, high - low, 1.0)
        for line in ax.plot(scaled.T, lw=1, marker=".", **look)[:1]:
            line.set_label(name)
    for k in range(len(columns)):
        ax.vlines(k, 0, 1, color="0.2", lw=1)
        ax.text(k, -0.03, f"{low[k]:.6g}", ha="center", va="top", fontsize="small")
        ax.text(k, 1.03, f"{high[k]:.6g}", ha="center", va="bottom", fontsize="small")
    if len(layers) > 1:
        legend(ax, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax


def plot_surfaces(fronts: Fronts, objectives: Sequence[str] | None = None) -> Figure:
    """One panel a front of three minimised objectives: the least third within the first two.

    A blank region holds no solution. All panels share their axes and colours.
    """
    named, _ = _named(fronts, None)
    first = next(iter(named.values()))
    columns = _columns(first, objectives)
    if len(columns) != 3 or any(first.maximize[k] for k in columns):
        raise InputError("a surface needs three minimised objectives; pick them with objectives=")
    every = np.vstack([front.points[:, columns] for front in named.values()])
    low, high = every.min(axis=0), every.max(axis=0)
    x, y = (np.linspace(low[k], high[k] + 0.05 * (high[k] - low[k] or 1), 150) for k in (0, 1))
    row = panels(len(named), (4.6, 3.6), sharex=True, sharey=True)
    for ax, (name, front) in zip(row, named.items()):
        points, least = front.points[:, columns], np.full((len(y), len(x)), np.inf)
        for a, b, c in points:
            within = least[y.searchsorted(b) :, x.searchsorted(a) :]
            np.minimum(within, c, out=within)
        mesh = ax.pcolormesh(x, y, np.ma.masked_invalid(least), vmin=low[2], vmax=high[2])
        ax.scatter(points[:, 0], points[:, 1], s=6, c="white", edgecolors="black", lw=0.4)
        ax.set(title=plain(name), xlabel=axis_label(first, columns[0]))
    row[0].set_ylabel(axis_label(first, columns[1]))
    figure_of(ax).colorbar(mesh, ax=row, label=axis_label(first, columns[2]))
    return figure_of(ax)
