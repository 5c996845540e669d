"""``deap-networks notebooks`` and ``deap-networks snippet``."""

from __future__ import annotations

import argparse
import shlex
from typing import Any

from ..course import SNIPPETS, snippet, write_notebooks


def add_command(commands: Any) -> None:
    """Add both commands."""
    about = "write the course's notebooks into a folder"
    parser = commands.add_parser("notebooks", help=about, description=f"{about.capitalize()}.")
    parser.set_defaults(run=_notebooks)
    parser.add_argument("folder", metavar="DIR", help="a notebook that was changed there is kept")
    parser.add_argument("--solutions", action="store_true", help="the teacher's edition")

    about = "print one paper's algorithm as a script that needs only DEAP, NetworkX and NumPy"
    parser = commands.add_parser("snippet", help=about, description=f"P{about[1:]}.")
    parser.set_defaults(run=lambda given: print(snippet(given.problem), end=""))
    parser.add_argument("problem", choices=SNIPPETS, metavar="PROBLEM", help=", ".join(SNIPPETS))


def _notebooks(given: argparse.Namespace) -> None:
    for name, written in write_notebooks(given.folder, solutions=given.solutions).items():
        print(
            f"Wrote {name}"
            if written
            else f"Kept {name}, which was changed; rename it to get a new one"
        )
    print(f"Open them with: jupyter lab {shlex.quote(given.folder)}")
