"""Rerun the papers at full size, and rewrite the stored runs and their verdicts."""

from __future__ import annotations

import sys

from deap_networks.studies import PAPERS, paper, reproduce
from deap_networks.studies.compare import table_text
from deap_networks.studies.reproduce import COMMON_COLUMNS, markdown_table

from .harness import ROOT, rewrite_section


def store(name: str) -> None:
    done = reproduce(name, "full", jobs=-1)
    if done.failures:
        sys.exit("\n".join(done.failures))
    table = done.runs[COMMON_COLUMNS + done.paper.stored_columns].round(6)
    (ROOT / "data" / f"{name}-runs.csv").write_text(table_text(table))


def verdict_table(name: str) -> str:
    """The table that docs/replication.md shows for a paper."""
    declared = paper(name)
    return markdown_table(declared.verdicts(declared.stored_runs()).rename(columns=str.capitalize))


if __name__ == "__main__":
    for chosen in sys.argv[1:] or PAPERS:
        store(chosen)
        rewrite_section(ROOT / "docs" / "replication.md", chosen, verdict_table(chosen))
