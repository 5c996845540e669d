"""``deap-networks solve``: from a network file to a front."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx

from .. import plots
from ..errors import InputError, suggest
from ..networks import datasets, read_network
from ..pareto import Front
from ..plots.style import picture_format
from ..problems import Problem, paths, trees
from ..solve import solve
from ..storage import save_front

Builder = Callable[[nx.Graph, argparse.Namespace], Problem]


def add_command(commands: Any) -> None:
    """Add ``solve``, with one subcommand a problem."""
    parser = commands.add_parser("solve", help="find the front of a problem on a network")
    problems = parser.add_subparsers(title="problems", required=True, metavar="PROBLEM")

    example = "germany50 --source Aachen --target Bayreuth --minimize length,hops"
    own = _problem(problems, "paths", "efficient paths between two nodes", example, _paths)
    _add_ends(own)
    own.add_argument("--minimize", type=_names, default=[], metavar="A,B", help="attributes to sum")
    own.add_argument(
        "--bottleneck",
        type=_names,
        default=[],
        metavar="A,B",
        help="attributes whose least value on the path is maximised",
    )

    example = "polska --minimize cost,delay --max-degree 3"
    own = _problem(problems, "trees", "efficient spanning trees", example, _trees)
    own.add_argument(
        "--minimize",
        type=_names,
        default=["cost", "delay"],
        metavar="A,B",
        help="attributes to sum (default cost,delay)",
    )
    own.add_argument("--root", metavar="NODE", help="the node that subtrees hang from")
    own.add_argument("--subtree-capacity", type=float, metavar="Q", help="most demand a subtree")
    own.add_argument("--demand", default="demand", metavar="NAME", help="node attribute (else 1)")
    own.add_argument("--max-degree", type=int, metavar="N", help="most links a node")


def _trees(graph: nx.Graph, given: argparse.Namespace) -> Problem:
    names = ["minimize", "root", "subtree_capacity", "demand", "max_degree"]
    return trees.TreeProblem(graph, **{name: getattr(given, name) for name in names})


def _paths(graph: nx.Graph, given: argparse.Namespace) -> Problem:
    return paths.PathProblem(
        graph, given.source, given.target, minimize=given.minimize, bottleneck=given.bottleneck
    )


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _add_ends(options: Any) -> None:
    options.add_argument("--source", required=True, metavar="NODE", help="where to start")
    options.add_argument("--target", required=True, metavar="NODE", help="where to end")


def _problem(problems: Any, name: str, summary: str, example: str, build: Builder) -> Any:
    """Add a subcommand with the options common to all. Return the group for its own."""
    parser = problems.add_parser(
        name,
        help=summary,
        description=f"Find the {summary}.",
        epilog=f"example:\n  deap-networks solve {name} {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(run=_run, build=build)
    parser.add_argument("file", metavar="FILE", help="a CSV edge list, or a real network's name")
    parser.add_argument("--directed", action="store_true", help="each row is a one-way link")
    parser.add_argument("--out", metavar="FILE", help="save the front as .csv or .json")
    parser.add_argument("--plot", metavar="FILE", help="save a picture as .png, .svg or .pdf")
    parser.add_argument("--seed", type=int, metavar="N", help="seed the evolution")
    parser.add_argument("--max-seconds", type=float, metavar="S", help="time limit (default 10)")
    parser.add_argument("--max-evals", type=int, metavar="N", help="limit on evaluations")
    parser.add_argument("--method", choices=["auto", "exact", "evolve"], default="auto")
    return parser.add_argument_group("the problem")


def _load(name: str, directed: bool) -> nx.Graph:
    if Path(name).is_file() or (Path(name).exists() and not datasets.find_backbone(name)):
        return read_network(name, directed=directed)
    if datasets.find_backbone(name):
        graph = datasets.backbone(name, derived=True)
        return graph.to_directed() if directed else graph
    hint = "" if Path(name).suffix else suggest(name, datasets.backbones())
    raise InputError(f"{name!r} is neither a file nor the name of a real network{hint}")


def _check_outputs(given: argparse.Namespace) -> None:
    """Refuse a bad output name before the search, and not after."""
    if given.out and Path(given.out).suffix.lower() not in (".csv", ".json"):
        raise InputError(f"cannot tell the format of {given.out}; end its name with .csv or .json")
    if given.plot:
        picture_format(given.plot)
    for output in filter(None, [given.out, given.plot]):
        if (
            Path(output).exists()
            and Path(given.file).exists()
            and Path(output).samefile(given.file)
        ):
            raise InputError(f"{output} is the input; choose another name for the output")


def _run(given: argparse.Namespace) -> int:
    _check_outputs(given)
    graph = _load(given.file, given.directed)
    problem = given.build(graph, given)
    front = solve(
        problem,
        max_seconds=given.max_seconds,
        max_evals=given.max_evals,
        seed=given.seed,
        method=given.method,
        progress=sys.stderr.isatty(),
    )
    if len(front) == 0:
        return 2  # solve has said why
    kind = "directed" if graph.is_directed() else "undirected (--directed makes links one-way)"
    print(f"{given.file}: {len(graph):,} nodes, {graph.number_of_edges():,} links, {kind}")
    if "loads" in graph.graph and {*front.objectives} & {*datasets.DERIVED}:
        print("Its cost, delay and capacity are derived from length and load; loss is synthetic.")
    print(describe(front))
    if given.out:
        save_front(front, given.out)
        print(f"Saved the front to {given.out}")
    if given.plot:
        plots.save_figure(plots.plot_overview(problem, front), given.plot)
        print(f"Saved a picture to {given.plot}")
    return 0


def describe(front: Front) -> str:
    """A short table, and the knee in full."""
    point = front.points[front.knee_index()]
    values = ", ".join(f"{name} {value:.10g}" for name, value in zip(front.objectives, point))
    return f"{front.to_text(width=100)}\nKnee: {values}\n  {front.knee()}"
