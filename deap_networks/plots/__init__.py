"""Figures. Each function takes an ``ax`` to draw on, and returns it."""

from .fronts import plot_front, plot_surfaces, plot_value_paths
from .networks import plot_loads, plot_overview, plot_solution
from .runs import plot_attainment, plot_attainment_difference, plot_boxes, plot_convergence
from .style import panels, save_figure

__all__ = [
    "panels",
    "plot_attainment",
    "plot_attainment_difference",
    "plot_boxes",
    "plot_convergence",
    "plot_front",
    "plot_loads",
    "plot_overview",
    "plot_solution",
    "plot_surfaces",
    "plot_value_paths",
    "save_figure",
]
