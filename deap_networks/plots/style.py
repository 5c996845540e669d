"""One look for all figures. Matplotlib is imported when the first one is drawn."""

from __future__ import annotations

import io
import os
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..pareto import Front
from ..runtime.writing import write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours stay apart for colour-blind readers; markers and dashes do in greyscale.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7F7F7F", "#332288"]
MARKERS = ["o", "s", "^", "D", "v", "P", "X", "*"]
DASHES = ["-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (7, 2)), (0, (3, 1)), ":", (0, (1, 3))]

_SLOTS = {
    **dict.fromkeys(["paper", "spea2", "mohga", "awga", "paes", "found", "exact", "best met"], 0),
    **dict.fromkeys(["tuned", "moead all", "npga"], 1),
    **dict.fromkeys(["nsga2", "soga"], 2),
    **dict.fromkeys(["spea", "vega", "moead neighbours"], 3),
    **dict.fromkeys(["rwga", "first generation"], 4),
    **dict.fromkeys(["random search", "random_search"], 6),
}


def looks(names: Iterable[Any]) -> dict[Any, dict[str, Any]]:
    """A colour, marker and dash for each name. A name keeps its look from figure to figure.

    Only where two names in one figure would share a look does one move to the next free one.
    When the colours run out, they come again with other markers and dashes.
    """
    names, size = list(dict.fromkeys(names)), len(COLOURS)
    slots: dict[Any, int] = {}
    for name in sorted(names, key=lambda name: str(name).lower() not in _SLOTS):
        key = str(name).lower()
        slot = _SLOTS.get(key, zlib.crc32(key.encode()) % 6)
        if len(slots) >= size:
            slot = len(slots)
        while slot in slots.values():
            slot = (slot + 1) % size
        slots[name] = slot
    return {
        name: {
            "color": COLOURS[slots[name] % size],
            "marker": MARKERS[(slots[name] + slots[name] // size) % size],
            "ls": DASHES[(slots[name] + slots[name] // size) % size],
        }
        for name in names
    }


def plain(text: Any) -> str:
    """Users' text, safe from Matplotlib's reading of dollar signs as mathematics."""
    return str(text).replace("$", r"\$")


def entry(name: Any) -> str:
    """A user's name as a label for `legend`. Matplotlib hides one that starts with ``_``."""
    return "\N{ZERO WIDTH SPACE}" * str(name).startswith("_") + plain(name)


def legend(ax: Axes, **layout: Any) -> None:
    """Draw the legend, with each name as it was typed."""
    for text in ax.legend(fontsize="small", **layout).get_texts():
        text.set_text(text.get_text().removeprefix("\N{ZERO WIDTH SPACE}"))


def axis_label(front: Front, k: int) -> str:
    """An objective's name, unit and direction."""
    name = front.objectives[k]
    unit = f" in {front.units[name]}" if name in front.units else ""
    return plain(f"{name}{unit} ({'maximised' if front.maximize[k] else 'minimised'})")


def axes(ax: Axes | None, size: tuple[float, float] = (6.0, 4.0)) -> Axes:
    """The caller's axes, or those of a new figure."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    ax = plt.subplots(figsize=size, layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def panels(count: int, size: tuple[float, float] = (3.4, 3.0), **options: Any) -> list[Axes]:
    """A row of axes in a new figure. `size` is that of one."""
    import matplotlib.pyplot as plt

    figsize = (size[0] * count, size[1])
    row = plt.subplots(1, count, figsize=figsize, layout="constrained", squeeze=False, **options)[1]
    for ax in row[0]:
        ax.spines[["top", "right"]].set_visible(False)
    return list(row[0])


def figure_of(ax: Any) -> Figure:
    """The figure that holds `ax`."""
    return ax.figure


def picture_format(path: str | os.PathLike[str]) -> str:
    """The format that a picture's name asks for."""
    suffix = Path(path).suffix.lower()[1:]
    if suffix not in ("png", "svg", "pdf", "jpg", "jpeg"):
        raise InputError(f"cannot tell the format of {path}; end its name with .png, .svg or .pdf")
    return suffix


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write a figure atomically, and close it."""
    import matplotlib.pyplot as plt

    picture = io.BytesIO()
    figure.savefig(picture, format=picture_format(path), dpi=130)
    plt.close(figure)
    write_atomically(path, picture.getvalue())
