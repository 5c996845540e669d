"""Which measures open the performance page, in plain words, and its chart."""

import re
from pathlib import Path

from deap_networks.plots import panels, save_figure
from deap_networks.plots.style import COLOURS, figure_of

HEADLINES = {  # by the group, and the start of the row's own words
    ("waiting", "The first `dn.solve` of a small paths"): (
        "The first route search in a process: on a new install, which compiles, and ever after"
    ),
    (
        "reading",
        "A CSV of a million",
    ): "The time to read a million links, against pandas with NetworkX",
    (
        "paths",
        "`exact_front` on four",
    ): "The speed of proving fronts of routes on 10,000 nodes, against plain Python",
    ("searching", "Within 2% on a road"): (
        "The speed of proving routes within 2% on 250,000 nodes, against version 0.2, which gave up"
    ),
    (
        "trees",
        "`dn.solve` on 100 nodes with float",
    ): "The front of spanning trees on a complete graph of 100 nodes",
    (
        "paths",
        "3-S at 200 nodes",
    ): "What the tuned toolbox finds of the exact front of routes, on 200 nodes",
    ("baselines", "Paths: `nsga2`"): "The speed of NSGA-II on routes, against plain DEAP",
    (
        "peers",
        "`nsga2` on paths",
    ): "The speed of NSGA-II on routes, against pymoo with the same operators",
    ("drawing", "A picture of"): "The time to draw a map of 100,000 links, against OSMnx",
    ("marking", "`mark` on 60"): "The time to mark one lab for 60 students",
}


def draw_chart(groups: dict[str, dict], path: Path) -> None:
    """Each loop's speed-up over plain DEAP, and over the other libraries."""
    bars = {}
    for name in ("baselines", "peers"):
        for what, measured, *_ in groups[name]["rows"]:
            if found := re.match(r"(\w+): `(\w+)`", what):
                label = f"{found[2]} on {found[1].lower()}, against plain DEAP"
            elif found := re.match(r"`(\w+)` (on \w+) (against \w+)", what):
                label = f"{found[1]} {found[2]}, {found[3]}"
            else:
                continue
            bars[label] = float(measured.split()[0]), COLOURS[name == "peers"]
    (ax,) = panels(1, (7.0, 4.2))
    speeds, colours = zip(*bars.values())
    ax.barh(list(bars), [speed - 1 for speed in speeds], left=1, color=colours)
    ax.set(xscale="log", xlabel="how many times as fast our loop is")
    ax.set_xticks([1, 2, 5, 10, 20, 50, 100], ["1", "2", "5", "10", "20", "50", "100"])
    ax.invert_yaxis()
    save_figure(figure_of(ax), path)
